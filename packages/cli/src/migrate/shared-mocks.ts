// A set-up file or a helper mocks a module for other files, which may override or undo that. The runner's calls cannot
// do so to a mock of ours, nor can our `unmock` to one of Vitest's. Then the calls on both sides must stay.
import { nameFrom } from './find-files';
import { isVitestsUnmock } from './from/vitest';
import { migrateFile, type Outcome, type Veto } from './migrate-file';
import type { Modules } from './project/modules';

const isShared = ({ declaresTests, modules }: Outcome): boolean => !declaresTests && modules.size > 0;

/** A file with exports is a helper, and reaches those that import it. Any other may be a set-up file. */
function mayApplyTo(shared: Outcome, other: Outcome, modules: Modules): boolean {
  const module = modules.resolve(shared.path, shared.path);
  const isHelper = Boolean(modules.outlineOf(module)?.exports?.length);
  return other.path !== shared.path && (!isHelper || modules.mayLeadTo(other.path, other.path, module));
}

/** `findRival` gives another file in which a call about the module stays. */
function leaveWithRivals(
  outcome: Outcome,
  modules: Modules,
  findRival: (module: string) => Outcome | undefined,
  isConcerned: (...args: Parameters<Veto>) => boolean,
): Outcome {
  if (![...outcome.modules].some(([module, isConverted]) => isConverted && findRival(module))) return outcome;
  return migrateFile(outcome.path, outcome.before, modules, (conversion) => {
    const rival =
      conversion.module !== undefined && isConcerned(conversion) ? findRival(conversion.module) : undefined;
    return (
      rival &&
      `a call about this module stays in ${nameFrom('.', rival.path)}, and the two must be of one tool`
    );
  });
}

/** `readBystanders` gives the files that the user has not named, in which every call stays. */
export function settleSharedMocks(
  outcomes: Outcome[],
  readBystanders: () => Outcome[],
  modules: Modules,
): Outcome[] {
  if (!outcomes.some((each) => isShared(each) || each.unmockedInVitest.length > 0)) return outcomes;
  const bystanders = readBystanders();
  const keeping = (among: Outcome[], module: string): Outcome[] =>
    [...among, ...bystanders].filter((each) => each.modules.get(module) === false);

  const settled = outcomes.map((outcome) => {
    const findRival = (module: string): Outcome | undefined =>
      keeping(outcomes, module).find((other) => mayApplyTo(outcome, other, modules));
    return isShared(outcome) ? leaveWithRivals(outcome, modules, findRival, () => true) : outcome;
  });
  return settled.map((outcome) => {
    const findRival = (module: string): Outcome | undefined =>
      keeping(settled, module).find((other) => isShared(other) && mayApplyTo(other, outcome, modules));
    return outcome.declaresTests && outcome.unmockedInVitest.length > 0
      ? leaveWithRivals(outcome, modules, findRival, isVitestsUnmock)
      : outcome;
  });
}
