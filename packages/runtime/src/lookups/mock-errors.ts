// The two mistakes in a mock that only show when one of its exports is read: it lacks the export, or it calls itself.
import { attempt, quote } from '@liveseam/protocol';
import type { Mock } from '../mocks/mock';
import { failure, suggest } from '../support/errors';
import type { Location } from './locate';

function remedyFor({ mock, name, exports }: Location): string {
  const { recipe, context } = mock!;
  const guess = suggest(name!, Object.keys(Object(exports) as object));
  if (recipe.kind === 'substitute')
    return `${guess} Export it from ${recipe.id}, which stands in for the module.`;
  if (recipe.kind === 'automock' || recipe.kind === 'spy')
    return ` It is made from the real module, which has no such export.${guess || ' Check the import.'}`;
  return context.fresh && !mock!.owner.context.fresh
    ? ' Add it to the mock, or keep the real exports with { partial: true }.'
    : ' Return it from the factory, or keep the real exports with (real) => ({ ...real }).';
}

export function leftOut(at: Location): Error {
  const problem = `The mock of ${quote(at.mock!.specifier)} has no export ${quote(at.name)}.`;
  return failure('MISSING_EXPORT', problem + remedyFor(at));
}

const READS_BETWEEN_CHECKS = 64;
/** Passed as arguments, these take about an eighth of the stack, which is more than 64 nested calls do. */
let filler: undefined[] | undefined;
let reads = 0;

const isStackAlmostFull = (): boolean =>
  !attempt(() => Reflect.apply(() => true, undefined, (filler ??= Array.from({ length: 16_384 }))));

/**
 * A mock that calls the module it replaces calls itself, and would end in a bare stack overflow. Call this on each read
 * of a mock: it throws a helpful error shortly before the stack runs out.
 */
export function checkForRunaway(mock: Mock): void {
  if (++reads % READS_BETWEEN_CHECKS !== 0 || !isStackAlmostFull()) return;
  const problem = `The mock of ${quote(mock.specifier)} is called without end. An import of that module gives the mock, even inside the mock.`;
  const remedy = `To call the real one, take it as a parameter: mock(${quote(mock.specifier)}, (real) => …).`;
  throw failure('MOCK_CALLS_ITSELF', `${problem} ${remedy}`);
}
