// A set-up file or a helper mocks a module for other files, which may override or undo that. The runner's calls cannot
// do so to a mock of ours, nor can our `unmock` to one of Vitest's. Then the calls on both sides must stay.
import type { Conversion } from './conversion';
import { nameFrom } from '../source/paths';
import { isVitestsUnmock } from './from/vitest';
import { migrateFile, type Outcome, type Veto } from './migrate-file';
import type { Modules } from './project/modules';

export interface Project {
  modules: Modules;
  /** The files that load this one by its path. */
  importersOf(path: string): string[];
  /** The files that the user has not named, in which every call stays. */
  readBystanders(): Outcome[];
}

const isShared = ({ declaresTests, modules }: Outcome): boolean => !declaresTests && modules.size > 0;

/** A file with exports is a helper, and reaches those that import it. Any other may be a set-up file. */
function mayApplyTo(shared: Outcome, other: Outcome, modules: Modules): boolean {
  const module = modules.resolve(shared.path, shared.path);
  const isHelper = Boolean(modules.outlineOf(module)?.exports?.length);
  return other.path !== shared.path && (!isHelper || modules.mayLeadTo(other.path, other.path, module));
}

/** Plans the file again if there is a reason against one of its modules. */
function leaveWhere(
  outcome: Outcome,
  modules: Modules,
  reasonFor: (module: string) => string | undefined,
  isConcerned: (conversion: Conversion) => boolean = () => true,
): Outcome {
  if (![...outcome.modules].some(([module, isConverted]) => isConverted && reasonFor(module))) return outcome;
  const veto: Veto = (each) =>
    outcome.veto?.(each) ??
    (each.module !== undefined && isConcerned(each) ? reasonFor(each.module) : undefined);
  return migrateFile(outcome.path, outcome.before, modules, veto);
}

const becauseOf = (rival: Outcome | undefined): string | undefined =>
  rival && `a call about this module stays in ${nameFrom('.', rival.path)}, and the two must be of one tool`;

/** The runner's mock in a helper spares what its importer has loaded before. Ours would reach that too. */
function findEarlierLoad(
  helper: string,
  key: string,
  project: Project,
  seen = new Set([helper]),
): string | undefined {
  const { modules } = project;
  const module = modules.known(key);
  for (const importer of project.importersOf(helper).filter((each) => !seen.has(each) && seen.add(each))) {
    const imports = modules.outlineOf(modules.resolve(importer, importer))!.imports;
    const earlier = imports.slice(
      0,
      imports.findIndex((each) => modules.resolve(each, importer).key === helper),
    );
    const load = earlier.find((each) => modules.mayLeadTo(each, importer, module));
    const reason =
      load && `${nameFrom('.', importer)} loads "${load}" before this file, and that would change too`;
    const found = reason ?? findEarlierLoad(importer, key, project, seen);
    if (found) return found;
  }
  return undefined;
}

function leaveWhereFactoryIsKept(outcome: Outcome, shared: Outcome[], modules: Modules): Outcome {
  const reasonFor = (module: string): string | undefined => {
    const owner = shared.find(
      (each) => each.withJestFactory.includes(module) && mayApplyTo(each, outcome, modules),
    );
    return (
      owner &&
      `Jest keeps the factory from ${nameFrom('.', owner.path)}. Remove this call, and run this again`
    );
  };
  return leaveWhere(outcome, modules, reasonFor, ({ jestFactory }) => jestFactory === 'none');
}

export function settleSharedMocks(planned: Outcome[], project: Project): Outcome[] {
  const { modules } = project;
  const inTime = planned.map((each) =>
    each.mayBeImported
      ? leaveWhere(each, modules, (module) => findEarlierLoad(each.path, module, project))
      : each,
  );
  if (!inTime.some((each) => isShared(each) || each.unmockedInVitest.length > 0)) return inTime;
  const bystanders = project.readBystanders();
  const shared = [...inTime, ...bystanders].filter(isShared);
  const outcomes = inTime.map((each) => leaveWhereFactoryIsKept(each, shared, modules));
  const keeping = (among: Outcome[], module: string): Outcome[] =>
    [...among, ...bystanders].filter((each) => each.modules.get(module) === false);

  const settled = outcomes.map((outcome) => {
    const reasonFor = (module: string): string | undefined =>
      becauseOf(keeping(outcomes, module).find((other) => mayApplyTo(outcome, other, modules)));
    return isShared(outcome) ? leaveWhere(outcome, modules, reasonFor) : outcome;
  });
  return settled.map((outcome) => {
    const reasonFor = (module: string): string | undefined =>
      becauseOf(
        keeping(settled, module).find((other) => isShared(other) && mayApplyTo(other, outcome, modules)),
      );
    return outcome.unmockedInVitest.length > 0
      ? leaveWhere(outcome, modules, reasonFor, isVitestsUnmock)
      : outcome;
  });
}
