// Mocha gets `liveseam/register` under `require`. With `node-option` it would start a second process, which does not
// load the config again, and so lacks whatever a `.mocharc.js` does as it loads.
import { basename, join } from 'node:path';
import { foldersUpFrom } from '../../source/paths';
import type { Draft } from '../draft';
import { REGISTER } from '../edit/configs';
import { addToList, readList, type SettingsAt } from '../edit/lists';
import { firstExisting } from '../project';
import { insertAfter } from '../scripts/edit-script';
import { findFlag } from '../scripts/flags';
import type { Runner, Start } from './runner';
import { findSettings, inManifest, isRegistered, withExtensions } from './shared';

const CONFIGS = withExtensions('.mocharc', 'cjs js mjs yaml yml jsonc json');

const nearestConfig = ({ cwd, givenConfig }: Start): string | undefined =>
  givenConfig ?? foldersUpFrom(cwd).flatMap((folder) => firstExisting(folder, CONFIGS) ?? [])[0];

/** Mocha joins the lists of its config and of package.json. */
function listOf(draft: Draft, start: Start, key: string): string[] {
  const file = findFlag(start, 'no-config') ? undefined : nearestConfig(start);
  const fromManifest = findFlag(start, 'no-package package')
    ? []
    : readList(draft, inManifest(start.cwd, 'mocha'), key);
  return [...(file ? readList(draft, { file, under: [] }, key) : []), ...fromManifest];
}

/** A new file would hide a config that Mocha finds further up, whereas a key in package.json is joined with it. */
const newSettings = (start: Start): SettingsAt =>
  nearestConfig(start)
    ? inManifest(start.cwd, 'mocha')
    : { file: join(start.cwd, '.mocharc.json'), under: [] };

export const mocha: Runner = {
  name: 'mocha',
  title: 'Mocha',
  commands: ['mocha', '_mocha', 'ts-mocha'],
  valueFlags:
    'r n u t p project require node-option ui timeout timeouts config package file extension import loader ' +
    'experimental-loader conditions env-file',
  // Mocha hands Node's own flags on to Node. Its `-c`, `-C` and `-i` are not those of Node.
  keepsFlag: (name) =>
    /^(no-config|no-package|paths|expose-gc)$|^(harmony|v8-|trace-|use[-_]strict)/.test(name) ||
    (name.length > 1 && process.allowedNodeEnvironmentFlags.has(name)),
  signs: CONFIGS,
  package: { name: 'mocha', oldest: '6' },
  switchOn(draft, start) {
    const preloads = ['require', 'node-option', 'import'].flatMap((key) => listOf(draft, start, key));
    if (isRegistered(start, preloads)) return;
    // What the script requires loads before what a config does, and Liveseam must come first.
    if (findFlag(start, 'r require no-config no-package package'))
      return insertAfter(draft, start.word!, `--require ${REGISTER}`);
    addToList(draft, findSettings(start, CONFIGS, 'mocha') ?? newSettings(start), 'require', REGISTER);
  },
  byHand: `Put this first in the list "require" of Mocha's config, or give it to --require:\n\n  "${REGISTER}"`,
  test: { code: "(typeof it === 'function' ? it : test)(title, check);" },
  search: (draft, start) => ({ patterns: [...listOf(draft, start, 'spec'), 'test'] }),
  argumentsFor: ({ loadingFlags }, file) => [
    // Mocha adds the config's `spec` to the files that it is given, so all other files must be ignored.
    ...[file, ...loadingFlags, '--ignore', `!**/${basename(file)}`],
    ...['--no-watch', '--no-parallel', '--exit', '--reporter', 'dot'],
  ],
};
