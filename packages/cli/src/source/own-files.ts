// Which files are the project's own, and so may be written. Git itself says what it ignores, since the rules can stand
// in any folder above, in `.git/info/exclude` or in the user's settings.
import { spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { remember } from '@liveseam/protocol';
import { globSync } from 'tinyglobby';
import { Refusal } from '../command';
import { foldersUpFrom, nameFrom } from './paths';

const INSTALLED = ['**/node_modules', '**/bower_components', '**/.git', '**/.yarn', '**/.pnp.*'];

const has = (folder: string, name: string): boolean => existsSync(join(folder, name));

function git(cwd: string, args: string[], input = ''): string {
  const { status, stdout, stderr, error } = spawnSync('git', args, { cwd, input, maxBuffer: Infinity });
  // `git check-ignore` exits with 1 if it ignores none of the paths.
  if (status === 0 || status === 1) return stdout.toString();
  throw new Refusal(
    `Git must say which files in ${cwd} it ignores, and could not: ${error?.message ?? String(stderr).trim()}\n` +
      'Make "git status" work there, and run this again.',
  );
}

/** A copy of a project may have a `.gitignore` and no repository. An empty one then stands in for it. */
function ignoredAmong(top: string, paths: string[]): Set<string> {
  const standIn = has(top, '.git') ? undefined : mkdtempSync(join(tmpdir(), 'liveseam-git-'));
  try {
    if (standIn) git(standIn, ['init', '--bare']);
    const where = standIn ? [`--git-dir=${standIn}`, '--work-tree=.'] : [];
    const names = paths.map((path) => `./${nameFrom(top, path)}\0`).join('');
    const ignored = git(top, [...where, 'check-ignore', '--stdin', '-z'], names).split('\0');
    return new Set(ignored.filter(Boolean).map((name) => join(top, name)));
  } finally {
    if (standIn) rmSync(standIn, { recursive: true, force: true });
  }
}

/**
 * The paths that belong to the same repository as `folder`, and that Git does not ignore. They are absolute and hold
 * no link, and need not exist yet.
 */
export function ownAmong(folder: string, paths: string[]): string[] {
  const known = new Map<string, string | undefined>();
  const repositoryOf = (start: string): string | undefined =>
    remember(known, start, () => foldersUpFrom(start).find((each) => has(each, '.git')));
  const repository = repositoryOf(folder);
  const inSame = paths.filter((path) => repositoryOf(dirname(path)) === repository);
  const top = repository ?? foldersUpFrom(folder).findLast((each) => has(each, 'package.json')) ?? folder;
  const below = inSame.filter((path) => !nameFrom(top, path).startsWith('../'));
  const folders = new Set(below.map(dirname));
  const hasRules = repository ?? [...folders].flatMap(foldersUpFrom).some((each) => has(each, '.gitignore'));
  const ignored = hasRules ? ignoredAmong(top, below) : undefined;
  return inSame.filter((path) => !ignored?.has(path));
}

/** The absolute paths of the files that the globs match. No link is followed, since it may lead to another project. */
export const filesMatching = (folder: string, globs: string[]): string[] =>
  globSync(globs, { cwd: folder, absolute: true, dot: true, followSymbolicLinks: false, ignore: INSTALLED })
    .map((path) => join(path))
    .sort();
