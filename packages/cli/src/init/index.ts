// `liveseam init`: finds the runner, plans the edit, makes it, and proves it. An edit that is not proven is undone.
import { type Command, EXIT, type ExitCode, type Flags, Refusal } from '../command';
import { describeStack } from './describe';
import { CannotEdit, Draft } from './draft';
import { checkInstalled, findPackageManager } from './packages';
import { findProject, installedVersion, isOlderThan, type Project } from './project';
import { prove } from './proof';
import { type Choice, chooseRunner, runnerNames } from './runners';
import type { Runner } from './runners/runner';

const HELP = `Usage: liveseam init [options]

Switches Liveseam on for the project's test runner, with the smallest edit. It then runs a throw-away test through
that runner, and undoes the edit if the test does not pass. It installs nothing.

  --runner <name>  The runner to set up, if there are several:
                   ${runnerNames().join(', ')}
  --dry-run        Show the edit as a diff. Change and run nothing
  --no-proof       Make the edit, and run no test
  -h, --help       Show this help
  -v, --version    Show Liveseam's version

Exit codes: 0 done; 1 something is left for you to do; 2 it could not start, and changed nothing.`;

const STOP_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

function checkVersion({ root }: Project, { title, package: own }: Runner): void {
  if (!own?.oldest || !isOlderThan(root, own.name, own.oldest)) return;
  throw new Refusal(
    `Liveseam needs ${title} ${own.oldest} or later, and ${installedVersion(root, own.name)} is installed. ` +
      'Update it, and run this again.',
  );
}

/** For each command that starts the runner: what the user must do by hand, if anything. */
function planEdits(draft: Draft, { runner, invocations }: Choice): (string | undefined)[] {
  return invocations.map((invocation) => {
    try {
      draft.attempt(() => runner.switchOn(draft, invocation));
      return undefined;
    } catch (error) {
      if (!(error instanceof CannotEdit)) throw error;
      return `${draft.nameOf(error.file)} ${error.message}. ${runner.byHand(draft, invocation)}`;
    }
  });
}

/** Reads the project anew, so that what is proven is what was written. Gives what went wrong. */
async function proveAsWritten(root: string, runner: Runner): Promise<string | undefined> {
  const interruption = new AbortController();
  const interrupt = (): void => interruption.abort(new Error('It was interrupted.'));
  for (const signal of STOP_SIGNALS) process.on(signal, interrupt);
  try {
    const project = findProject(root);
    return await prove(
      project,
      runner,
      chooseRunner(project, runner.name).invocations[0],
      interruption.signal,
    );
  } catch (error) {
    return (error as Error).message;
  } finally {
    for (const signal of STOP_SIGNALS) process.off(signal, interrupt);
  }
}

/** Tells whether the set-up stands. */
async function applyAndProve(draft: Draft, { runner, invocations }: Choice, flags: Flags): Promise<boolean> {
  const changed = draft
    .changedFiles()
    .map((file) => draft.nameOf(file) + (draft.exists(file) ? '' : ' (removed)'))
    .join(', ');
  const undo = draft.apply();
  const problem = flags['no-proof'] ? undefined : await proveAsWritten(draft.project.root, runner);
  if (problem === undefined) {
    if (changed) console.log(`Changed ${changed}.`);
    if (!flags['no-proof'])
      console.log(
        `Liveseam works: under ${runner.title}, a hoisted mock and a same-module spy both applied.`,
      );
    return true;
  }
  undo();
  const remedy = changed
    ? 'The edit was undone. To make it all the same, run "liveseam init --no-proof".'
    : `Nothing was changed. This is the set-up that ${runner.title} needs. ${runner.byHand(draft, invocations[0])}`;
  console.error(`\nThe set-up could not be proven. ${problem}\n\n${remedy}`);
  return false;
}

async function run(flags: Flags): Promise<ExitCode> {
  const project = findProject(process.cwd());
  const choice = chooseRunner(project, flags.runner as string | undefined);
  const { runner, others } = choice;
  const manager = await findPackageManager(project);
  checkInstalled(project, manager, [
    'liveseam',
    '@babel/core',
    ...(runner.package ? [runner.package.name] : []),
  ]);
  checkVersion(project, runner);

  const draft = new Draft(project);
  const byHand = planEdits(draft, choice);
  console.log(describeStack(draft, choice, manager));
  if (byHand[0]) {
    console.error(
      `Nothing was changed: ${byHand[0]}\n\nThen run "liveseam init" again, to prove the set-up.`,
    );
    return EXIT.unfinished;
  }
  const diff = draft.diff();
  console.log(diff ? `\n${diff}` : 'Liveseam is switched on already.');
  if (flags['dry-run']) console.log('This was a dry run, so nothing was changed.');
  else if (!(await applyAndProve(draft, choice, flags))) return EXIT.unfinished;

  if (!choice.invocations[0].word && project.scripts.has('test') && runner.package)
    console.log(`No script starts ${runner.title} directly. Check that "test" uses the same config.`);
  for (const { title, name } of others)
    console.log(`The project also uses ${title}. For that, run "liveseam init --runner ${name}".`);
  const left = new Set(byHand.filter(Boolean));
  for (const step of left) console.error(`\nAnother script is not set up: ${step}`);
  return left.size > 0 ? EXIT.unfinished : EXIT.done;
}

export const init: Command = {
  summary: "Switch Liveseam on for the project's test runner, and prove that it works",
  help: HELP,
  flags: { runner: { type: 'string' }, 'dry-run': { type: 'boolean' }, 'no-proof': { type: 'boolean' } },
  takesPaths: false,
  run,
};
