// A mock that calls the module it replaces calls itself. No single read shows that, but the stack running out does.
import { quote } from '@liveseam/protocol';
import { failure } from '../support/errors';
import type { Mock } from './mock';

const READS_BETWEEN_CHECKS = 64;
/** As arguments, these take about an eighth of the stack, which is more than those reads do. */
let ballast: undefined[] | undefined;
let reads = 0;

function isStackAlmostFull(): boolean {
  try {
    Reflect.apply(() => {}, undefined, (ballast ??= Array.from({ length: 16_384 })));
    return false;
  } catch {
    return true;
  }
}

export function checkForRunaway(mock: Mock): void {
  if (++reads % READS_BETWEEN_CHECKS !== 0 || !isStackAlmostFull()) return;
  const problem = `The mock of ${quote(mock.specifier)} is called without end. An import of that module gives the mock, even inside the mock.`;
  const remedy = `To call the real one, take it as a parameter: mock(${quote(mock.specifier)}, (real) => …).`;
  throw failure('MOCK_CALLS_ITSELF', `${problem} ${remedy}`);
}
