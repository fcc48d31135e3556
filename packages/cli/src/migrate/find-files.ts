// The source files that the user's paths stand for.
import { type Dirent, readdirSync, readFileSync, realpathSync, statSync } from 'node:fs';
import { join, resolve, sep } from 'node:path';
import type * as Globs from '@liveseam/babel-plugin/globs';
import { quote } from '@liveseam/protocol';
import ignore from 'ignore';
import { Refusal } from '../command';
import { nameFrom } from '../source/paths';

const SOURCE = /(?<!\.d)\.[cm]?[jt]sx?$/;
const NEVER_THE_USERS = /^(node_modules|\.git|\.yarn|\.pnp\..*)$/;

type IsIgnored = (path: string, isFolder: boolean) => boolean;

function withRulesOf(folder: string, outer: IsIgnored): IsIgnored {
  const file = join(folder, '.gitignore');
  if (!statSync(file, { throwIfNoEntry: false })?.isFile()) return outer;
  const rules = ignore({ allowRelativePaths: true }).add(readFileSync(file, 'utf8'));
  return (path, isFolder) => {
    const { ignored, unignored } = rules.test(nameFrom(folder, path) + (isFolder ? '/' : ''));
    return ignored || (!unignored && outer(path, isFolder));
  };
}

function entriesOf(folder: string): Dirent[] {
  try {
    return readdirSync(folder, { withFileTypes: true });
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    throw new Refusal(
      `The folder ${quote(nameFrom('.', folder))} cannot be read (${code}). Name it in .gitignore to pass over it.`,
    );
  }
}

/** Follows no link, since what it leads to may be another project's. */
export function filesBelow(folder: string, outer: IsIgnored = () => false): string[] {
  const isIgnored = withRulesOf(folder, outer);
  return entriesOf(folder).flatMap((entry) => {
    const path = join(folder, entry.name);
    if (NEVER_THE_USERS.test(entry.name) || isIgnored(path, entry.isDirectory())) return [];
    if (entry.isDirectory()) return filesBelow(path, isIgnored);
    return entry.isFile() && SOURCE.test(entry.name) ? [path] : [];
  });
}

function filesAt(given: string, projectFiles: string[]): string[] {
  const stats = statSync(given, { throwIfNoEntry: false });
  if (!stats) {
    const matches = (require('@liveseam/babel-plugin/globs') as typeof Globs).globMatcher(
      nameFrom('.', resolve(given)),
    );
    const found = projectFiles.filter((path) => matches(nameFrom('.', path)));
    if (found.length === 0)
      throw new Refusal(
        `${quote(given)} is no file or folder, and as a glob it matches nothing. Check the path.`,
      );
    return found;
  }
  const path = realpathSync(given);
  if (stats.isDirectory()) {
    const known = projectFiles.filter((each) => each.startsWith(join(path, sep)));
    // A folder that Git ignores is taken if the user names it.
    return known.length > 0 ? known : filesBelow(path);
  }
  if (!stats.isFile() || !SOURCE.test(path))
    throw new Refusal(
      `${quote(given)} is not a JavaScript or TypeScript file. Name test files or their folders.`,
    );
  return [path];
}

export const chooseFiles = (paths: string[], projectFiles: string[]): string[] =>
  [...new Set(paths.length > 0 ? paths.flatMap((each) => filesAt(each, projectFiles)) : projectFiles)].sort();
