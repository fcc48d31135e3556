// Lists a project's own files, and matches them against a runner's globs.
import { type Dirent, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { globMatcher } from '@liveseam/babel-plugin/globs';

const NOT_OWN = /^(node_modules|bower_components|coverage|\..*)$/;

function entriesOf(folder: string): Dirent[] {
  try {
    return readdirSync(folder, { withFileTypes: true });
  } catch {
    // A folder that is closed to us holds nothing that we could use.
    return [];
  }
}

/** Files and folders as names from `root`, with forward slashes, the shallowest first. */
export function namesBelow(root: string): string[] {
  const names: string[] = [];
  const folders = [''];
  for (const folder of folders)
    for (const entry of entriesOf(join(root, folder))) {
      if (NOT_OWN.test(entry.name)) continue;
      names.push(folder + entry.name);
      if (entry.isDirectory()) folders.push(`${folder}${entry.name}/`);
    }
  return names;
}

/** A glob that starts with `!` takes names away again. */
export function matcherOf(globs: string[]): (name: string) => boolean {
  const matchers = (some: string[]): ((name: string) => boolean)[] =>
    some.map((glob) => globMatcher(glob.replace(/^!(?!\()/, '').replace(/^\.\/(?=.)|(?<=.)\/$/g, '') || '.'));
  const isNegated = (glob: string): boolean => /^!(?!\()/.test(glob);
  const [wanted, unwanted] = [
    matchers(globs.filter((glob) => !isNegated(glob))),
    matchers(globs.filter(isNegated)),
  ];
  return (name) => wanted.some((matches) => matches(name)) && !unwanted.some((matches) => matches(name));
}
