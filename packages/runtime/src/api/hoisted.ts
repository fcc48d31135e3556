// `hoisted(callback)`. The plugin moves the call, so all that is left is to make it.
import { failIfStalled } from '../mocks/unfinished';
import type { Importer } from '../modules/records';
import { callSite, failure } from '../support/errors';

export function callHoisted(callback: unknown): unknown {
  if (typeof callback === 'function') return callback();
  throw failure('BAD_ARGUMENT', 'hoisted() takes a function: write hoisted(() => value).');
}

/** For `await hoisted(callback)`. A promise that the file does not await may be meant to stay pending. */
export function awaitHoisted(callback: unknown, place: string): Promise<unknown> {
  return failIfStalled(
    Promise.resolve(callHoisted(callback)),
    `The callback of hoisted() at ${place}`,
    callSite(),
  );
}

/** For a call that the plugin has left where it was. */
export function refuseHoisted({ file }: Importer): never {
  const problem = `hoisted() in ${file} cannot run before the imports: it is inside a function, or was handed on.`;
  throw failure(
    'CANNOT_HOIST',
    `${problem} Call it at the top level of the file, or run the callback yourself.`,
  );
}
