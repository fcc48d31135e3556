// `scope(callback)`: a scope that lasts for one call, and that only the call's own async flow sees.
import { failure } from '../support/errors';
import {
  actingScope,
  currentScope,
  flowOf,
  hasFlows,
  hasOpenCalls,
  openCall,
  releaseFlowsIfIdle,
} from './flow';
import { dropAll } from './restore';
import { createScope, type Scope } from './scope';

/** Without async context: the scope whose callback is on the stack. */
let running: Scope | undefined;

const isThenable = (value: unknown): boolean =>
  typeof (value as PromiseLike<unknown> | undefined)?.then === 'function';

export function runInScope<Result>(callback: () => Result): Result {
  if (typeof callback !== 'function') throw failure('BAD_ARGUMENT', 'scope() takes a function.');
  if (!hasFlows() && hasOpenCalls() && running !== currentScope()) {
    const problem = 'This host has no async context, so a scope() cannot start while another is waiting.';
    throw failure(
      'SCOPE_OVERLAP',
      `${problem} Await the first one, and do not run these tests concurrently.`,
    );
  }
  const inner = createScope('scope()', actingScope());
  inner.holds = 1;
  const close = openCall(inner);
  const end = (): void => {
    dropAll(inner);
    inner.holds = 0;
    close();
    releaseFlowsIfIdle();
  };

  const outer = running;
  running = inner;
  let result: Result | undefined;
  try {
    result = flowOf(inner)(callback);
    return isThenable(result) ? (Promise.resolve(result).finally(end) as Result) : result;
  } finally {
    running = outer;
    if (!isThenable(result)) end();
  }
}
