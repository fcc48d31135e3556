// `liveseam migrate`: plans every file, writes or shows the changes, and reports.
import { realpathSync } from 'node:fs';
import { join } from 'node:path';
import { type Command, EXIT, type ExitCode, Refusal } from '../command';
import { loadBabel } from '../source/babel';
import { diffOf, replaceFile } from '../source/files';
import { nameFrom } from '../source/paths';
import { chooseFiles, filesBelow } from './find-files';
import { nameInInternals, type Rewrite } from './internals-option';
import { describeFailure, type Failure, migrateProject } from './migrate-project';
import type { Outcome } from './migrate-file';
import { Modules } from './project/modules';

const HELP = `Usage: liveseam migrate [paths...] [--dry-run]

Rewrites module mocks to Liveseam's, from Jest, Vitest, node:test, proxyquire, esmock,
mock-require and rewire. A call that it cannot convert keeps working, and is listed.

  paths          Files, folders or globs. Default: this folder, without what Git ignores
  --dry-run      Show the changes as a diff, and write nothing
  -h, --help     Show this text
  -v, --version  Show the version

Exit codes: 0 done, also if calls are listed; 1 a file could not be read, parsed or written;
2 nothing was done.`;

const counted = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? '' : 's'}`;
const placeOf = (path: string, line?: number): string => nameFrom('.', path) + (line ? `:${line}` : '');

function manifestRewrite(outcomes: Outcome[]): Rewrite | undefined {
  const files = outcomes.flatMap(({ internalsOf }) => internalsOf);
  if (files.length === 0) return undefined;
  const folder = new Modules().packageAround(join(realpathSync('.'), 'package.json'));
  if (folder === undefined)
    throw new Refusal(
      'Tests that use rewire need the option "internals" in a package.json. Run this in the project\'s folder.',
    );
  return nameInInternals(folder, files);
}

/** Gives the files that it could not write. */
function write(rewrites: Rewrite[]): Failure[] {
  return rewrites.flatMap(({ path, after }) => {
    try {
      replaceFile(path, after);
      return [];
    } catch (error) {
      return [describeFailure(path, error)];
    }
  });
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
  const projectFiles = filesBelow(realpathSync('.'));
  const { outcomes, failures } = migrateProject(chooseFiles(paths, projectFiles), projectFiles);
  const manifest = manifestRewrite(outcomes);
  const rewrites = outcomes.filter(({ before, after }) => after !== before);

  if (isDryRun) {
    for (const { path, before, after } of [...(manifest ? [manifest] : []), ...rewrites])
      process.stdout.write(diffOf(nameFrom('.', path), before, after));
  } else {
    // First, since the tests would fail without it.
    const [unwritten] = manifest ? write([manifest]) : [];
    if (unwritten)
      throw new Refusal(`${placeOf(unwritten.path)} needs the option "internals", and ${unwritten.problem}.`);
    if (manifest)
      console.log(`Named the rewired files in the option "internals" in ${placeOf(manifest.path)}.`);
    failures.push(...write(rewrites));
  }
  report(
    outcomes.filter(({ path }) => !failures.some((each) => each.path === path)),
    failures,
    isDryRun,
  );
  return failures.length > 0 ? EXIT.unfinished : EXIT.done;
}

export const migrate: Command = {
  summary: "Rewrite other tools' module mocks to Liveseam's",
  help: HELP,
  flags: { 'dry-run': { type: 'boolean' } },
  takesPaths: true,
  run: async (flags, paths) => run(paths, flags['dry-run'] === true),
};
