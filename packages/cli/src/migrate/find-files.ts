// The source files that the user's paths stand for. What Git ignores, and nested repositories, are never among them.
import { realpathSync, statSync } from 'node:fs';
import { resolve } from 'node:path';
import { quote } from '@liveseam/protocol';
import { Refusal } from '../command';
import { filesMatching, ownAmong } from '../source/own-files';
import { nameFrom } from '../source/paths';
import { packageAround } from './project/locate';

const SOURCE = /(?<!\.d)\.[cm]?[jt]sx?$/;
let inProject: string[] | undefined;

const sourcesIn = (folder: string, glob = '**'): string[] =>
  filesMatching(folder, [glob]).filter((each) => SOURCE.test(each));

/** The sources of the package in which the command runs. A test may load any of them. */
export function projectFiles(): string[] {
  const here = realpathSync('.');
  return (inProject ??= ownAmong(here, sourcesIn(packageAround(here))));
}

function filesAt(given: string): string[] {
  const stats = statSync(given, { throwIfNoEntry: false });
  if (stats?.isDirectory()) return sourcesIn(realpathSync(given));
  const found = stats ? [realpathSync(given)] : sourcesIn(realpathSync('.'), nameFrom('.', resolve(given)));
  if (found.length === 0)
    throw new Refusal(
      `${quote(given)} is no file or folder, and as a glob it matches nothing. Check the path.`,
    );
  if (!SOURCE.test(found[0]!))
    throw new Refusal(
      `${quote(given)} is not a JavaScript or TypeScript file. Name test files or their folders.`,
    );
  return found;
}

function ownFilesAt(given: string): string[] {
  const found = filesAt(given);
  const own = ownAmong(realpathSync('.'), found);
  if (own.length === 0 && found.length > 0)
    console.log(
      `${quote(given)} is left alone: Git ignores its files, or they belong to another repository.`,
    );
  return own;
}

export const chooseFiles = (paths: string[]): string[] =>
  [...new Set((paths.length > 0 ? paths : ['.']).flatMap(ownFilesAt))].sort();
