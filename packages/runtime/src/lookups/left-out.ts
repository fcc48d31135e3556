// The error for a name that a mock lacks. Its remedy depends on how the mock was made.
import { quote } from '@liveseam/protocol';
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

export const leftOut = (at: Location): Error =>
  failure(
    'MISSING_EXPORT',
    `The mock of ${quote(at.mock!.specifier)} has no export ${quote(at.name)}.${remedyFor(at)}`,
  );
