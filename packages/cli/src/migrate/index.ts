// `liveseam migrate`: plans every file, writes or shows the changes, and reports.
import { readFileSync, realpathSync } from 'node:fs';
import { join } from 'node:path';
import { combineOptions, findProjectOptions } from '@liveseam/babel-plugin/files';
import { type Command, EXIT, type ExitCode, Refusal } from '../command';
import { Draft } from '../init/draft';
import { addToList } from '../init/edit/lists';
import { findProject } from '../init/project';
import { whyNotOnIn } from '../init/runners/obstacles';
import { loadBabel } from '../source/babel';
import { diffOf, readText, replaceFile } from '../source/files';
import { nameFrom } from '../source/paths';
import { chooseFiles } from './find-files';
import { mayHaveMocks, migrateFile, type Outcome } from './migrate-file';
import { withProgress } from './progress';
import { manifestIn, packageAround } from './project/locate';

interface Failure {
  path: string;
  line?: number;
  problem: string;
}

const HELP = `Usage: liveseam migrate [paths...] [--dry-run]

Rewrites the module mocks that are known to mean the same under Liveseam: the top-level
mocks of Jest, Vitest and node:test, and plain loads by proxyquire, esmock and rewire.
Every other call keeps working, and is listed.

  paths          Files, folders or globs. Default: this folder. What Git ignores is left alone
  --dry-run      Show the changes as a diff, and write nothing
  -h, --help     Show this text
  -v, --version  Show the version

Exit codes: 0 done, also if calls are listed; 1 a file could not be read, parsed or written;
2 nothing was done.`;

const counted = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? '' : 's'}`;
const placeOf = (path: string, line?: number): string => nameFrom('.', path) + (line ? `:${line}` : '');

function describeFailure(path: string, error: unknown): Failure {
  if (error instanceof Refusal) throw error;
  const { code, loc, message } = error as NodeJS.ErrnoException & { loc?: { line: number } };
  if (code === 'ERR_ENCODING_INVALID_ENCODED_DATA')
    return { path, problem: 'it is not UTF-8. Save it as that' };
  const [firstLine] = message.replace(/^unknown( file)?: /, '').split('\n');
  const problem = loc ? `it does not parse: ${firstLine!.replace(/\.? \(\d+:\d+\):?$/, '')}` : firstLine!;
  return { path, line: loc?.line, problem };
}

/** Why Liveseam cannot be on for this file. */
function obstacleFor(path: string): string | undefined {
  const folder = packageAround(path);
  if (path.endsWith('.cjs') && /\bvitest\b/.test(String(manifestIn(folder).scripts?.test)))
    return 'Vite does not see a .cjs test file, so Liveseam would not start. Rename it to .js';
  const skipped = combineOptions({}, folder, findProjectOptions(folder)).skipReason(path);
  return skipped ? `Liveseam does not compile this file: ${skipped}` : whyNotOnIn(folder);
}

/** Does the step for each file. A file for which it throws joins the failures, and the others go on. */
function forEachFile(paths: Iterable<string>, failures: Failure[], step: (path: string) => void): void {
  for (const path of paths)
    try {
      step(path);
    } catch (error) {
      failures.push(describeFailure(path, error));
    }
}

/** `internals()` works in the files that this option names. It goes to each test's package, from which that runs. */
function planInternalsOption(outcomes: Outcome[]): Draft | undefined {
  const needs = outcomes.flatMap(({ path, internalsOf }) =>
    internalsOf.map((file) => [packageAround(path), file] as const),
  );
  const draft = needs[0] && new Draft(findProject(realpathSync('.')));
  for (const [folder, file] of needs.sort().reverse()) {
    if ((manifestIn(folder).liveseam as { internals?: unknown })?.internals === true) continue;
    const at = { file: join(folder, 'package.json'), under: ['liveseam'] };
    addToList(draft!, at, 'internals', nameFrom(folder, file));
  }
  return draft;
}

function report(outcomes: Outcome[], failures: Failure[], isDryRun: boolean): void {
  const left = outcomes.flatMap(({ path, left: calls }) =>
    calls.map(
      ({ name, reason, line }) =>
        `  ${placeOf(path, isDryRun ? line.before : line.after)} ${name}: ${reason}.`,
    ),
  );
  if (left.length > 0) console.log(`These calls stay as they are, and keep working:\n${left.join('\n')}\n`);
  const failed = failures.map(({ path, line, problem }) => `  ${placeOf(path, line)} ${problem}.`);
  if (failed.length > 0) console.error(`These files are left as they are:\n${failed.join('\n')}\n`);

  const converted = outcomes.reduce((sum, each) => sum + each.converted, 0);
  const files = counted(outcomes.filter((each) => each.converted > 0).length, 'file');
  if (converted + left.length === 0) console.log('There is nothing to convert.');
  else
    console.log(
      `${isDryRun ? 'Would convert' : 'Converted'} ${converted} of ${counted(converted + left.length, 'call')}, in ${files}.`,
    );
  if (converted > 0 && !isDryRun)
    console.log('Run "npx liveseam init" if you have not, and then your tests.');
}

function run(paths: string[], isDryRun: boolean): ExitCode {
  loadBabel();
  const obstacle = whyNotOnIn(packageAround(realpathSync('.')));
  if (obstacle)
    throw new Refusal(`Nothing was changed, since Liveseam cannot be switched on here. ${obstacle}`);
  const failures: Failure[] = [];
  const outcomes: Outcome[] = [];
  // All files are planned before any is written, so that a refusal leaves them all as they were.
  forEachFile(withProgress(chooseFiles(paths)), failures, (path) => {
    if (mayHaveMocks(readFileSync(path, 'latin1')))
      outcomes.push(migrateFile(path, readText(path), obstacleFor(path)?.replace(/\.$/, '')));
  });
  const option = planInternalsOption(outcomes);
  const rewrites = outcomes.filter(({ before, after }) => after !== before);

  if (isDryRun) {
    const diffs = rewrites.map(({ path, before, after }) => diffOf(placeOf(path), before, after));
    process.stdout.write([option?.diff(), ...diffs].join(''));
  } else {
    // The option comes first, since the converted tests would fail without it.
    option?.apply();
    for (const file of option?.changedFiles() ?? [])
      console.log(`Named the rewired files in the option "internals" in ${placeOf(file)}.`);
    for (const { path, before, after } of rewrites)
      forEachFile([path], failures, () => replaceFile(path, before, after));
  }
  const done = outcomes.filter(({ path }) => !failures.some((each) => each.path === path));
  report(done, failures, isDryRun);
  return failures.length > 0 ? EXIT.unfinished : EXIT.done;
}

export const migrate: Command = {
  summary: "Rewrite other tools' module mocks to Liveseam's",
  help: HELP,
  flags: { 'dry-run': { type: 'boolean' } },
  takesPaths: true,
  run: async (flags, paths) => run(paths, flags['dry-run'] === true),
};
