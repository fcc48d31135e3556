// `liveseam init`: finds the runner, plans the edit, makes it, and proves it. An edit that is not proven is undone.
import { type Command, EXIT, type ExitCode, type Flags, Refusal } from '../command';
import { CannotEdit } from '../config/config-file';
import { Draft } from './draft';
import { namesLiveseam } from './edit/configs';
import { checkInstalled, findPackageManager } from './packages';
import { findProject, installedVersion } from './project';
import { prove } from './proof';
import { type Choice, chooseRunner, RUNNER_NAMES } from './runners';
import { whyToolIsClosed, whyTooOld } from './runners/obstacles';

const HELP = `Usage: liveseam init [options]

Switches Liveseam on for the project's test runner, with the smallest edit. It then runs a throw-away test through
that runner, and undoes the edit if the test does not pass. It installs nothing.

  --runner <name>  The runner to set up, if there are several:
                   ${RUNNER_NAMES}
  --dry-run        Show the edit as a diff. Change and run nothing
  --no-proof       Make the edit, and run no test
  -h, --help       Show this help
  -v, --version    Show Liveseam's version

Exit codes: 0 done; 1 something is left for you to do; 2 it could not start, and changed nothing.`;

const STOP_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

function refuseFor(reason: string | undefined): void {
  if (reason) throw new Refusal(reason);
}

/** For each command that starts the runner: why its edit is left to the user, if it is. */
const planEdits = (draft: Draft, { runner, starts }: Choice): (CannotEdit | undefined)[] =>
  starts.map((start) => {
    try {
      return void draft.allOrNone(() => runner.switchOn(draft, start, starts));
    } catch (error) {
      if (error instanceof CannotEdit) return error;
      throw error;
    }
  });

/** Reads the project anew, so that what is proven is what was written. Gives what went wrong. */
async function proveAsWritten(root: string, { runner }: Choice): Promise<string | undefined> {
  const interruption = new AbortController();
  const interrupt = (): void => interruption.abort(new Error('It was interrupted.'));
  for (const signal of STOP_SIGNALS) process.on(signal, interrupt);
  try {
    const project = findProject(root);
    return await prove(project, runner, chooseRunner(project, runner.name).starts[0], interruption.signal);
  } catch (error) {
    return (error as Error).message;
  } finally {
    for (const signal of STOP_SIGNALS) process.off(signal, interrupt);
  }
}

/** Tells whether the set-up stands. `isSure` says whether every config could be followed. */
async function applyAndProve(draft: Draft, choice: Choice, flags: Flags, isSure: boolean): Promise<boolean> {
  const { title, byHand } = choice.runner;
  const describe = (file: string): string => draft.nameOf(file) + (draft.textOf(file) ? '' : ' (removed)');
  const changed = draft.changedFiles().map(describe).join(', ');
  draft.apply();
  const problem = flags['no-proof'] ? undefined : await proveAsWritten(draft.project.root, choice);
  if (problem === undefined) {
    if (changed) console.log(`Changed ${changed}.`);
    const verdict = isSure ? 'Liveseam works' : 'The proof passed';
    if (!flags['no-proof'])
      console.log(`${verdict}: under ${title}, a hoisted mock and a same-module spy both applied.`);
    return true;
  }
  const remedy = changed
    ? (draft.undo() ?? 'The edit was undone. To make it all the same, run "liveseam init --no-proof".')
    : `Nothing was changed. This is the set-up that ${title} needs. ${byHand}`;
  console.error(`\nThe set-up could not be proven. ${problem}\n\n${remedy}`);
  return false;
}

async function run(flags: Flags): Promise<ExitCode> {
  const project = findProject(process.cwd());
  if (!flags.runner) refuseFor(whyToolIsClosed(project));
  const choice = chooseRunner(project, flags.runner as string | undefined);
  const { runner, starts, others } = choice;
  const manager = await findPackageManager(project);
  checkInstalled(project, manager, ['liveseam', '@babel/core', runner.package?.name ?? []].flat());
  refuseFor(whyTooOld(project, runner));
  const found = [
    runner.title,
    (runner.package && installedVersion(project.root, runner.package.name)) ?? [],
  ].flat();
  console.log(`Found ${found.join(' ')}. The package manager is ${manager.replace(/@.*/, '')}.`);

  const draft = new Draft(project);
  const obstacles = planEdits(draft, choice);
  const left = new Set(
    obstacles.flatMap((each) => (each ? `${draft.nameOf(each.file)} ${each.message}.` : [])),
  );
  const advice = [...left, runner.byHand].join(' ');
  // A config that names Liveseam may have got its lines by hand, so the command goes on to the proof.
  if (obstacles[0] && !namesLiveseam(draft, obstacles[0].file)) {
    console.error(`Nothing was changed: ${advice}\n\nThen run "liveseam init" again, to prove the set-up.`);
    return EXIT.unfinished;
  }
  const isSure = left.size + draft.unfollowed.size === 0;
  const diff = draft.diff();
  if (diff || isSure) console.log(diff ? `\n${diff}` : 'Liveseam is switched on already.');
  if (flags['dry-run']) console.log('This was a dry run, so nothing was changed.');
  else if (!(await applyAndProve(draft, choice, flags, isSure))) return EXIT.unfinished;

  if (!starts[0].word && project.scripts.has('test') && runner.package)
    console.log(`No script starts ${runner.title} directly. Check that "test" uses the same config.`);
  for (const { title, name } of others)
    console.log(`The project also uses ${title}. For that, run "liveseam init --runner ${name}".`);
  for (const name of [...draft.unfollowed].map(draft.nameOf))
    console.log(
      `Only running ${name} shows what it does with Liveseam's lines. Check that each run and project gets them.`,
    );
  if (left.size > 0) console.error(`\nNot every run is sure to have Liveseam: ${advice}`);
  const isUnproven = draft.unfollowed.size > 0 && (flags['no-proof'] || flags['dry-run']);
  return left.size > 0 || isUnproven ? EXIT.unfinished : EXIT.done;
}

export const init: Command = {
  summary: "Switch Liveseam on for the project's test runner, and prove that it works",
  help: HELP,
  flags: { runner: { type: 'string' }, 'dry-run': { type: 'boolean' }, 'no-proof': { type: 'boolean' } },
  takesPaths: false,
  run,
};
