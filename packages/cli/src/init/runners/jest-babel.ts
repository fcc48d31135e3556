// Where Jest gives every file to the project's own Babel config, a line in that config is all that Liveseam needs.
import { basename } from 'node:path';
import { CannotEdit, type Draft } from '../draft';
import { isCode, openConfig, stringsIn } from '../edit/config-file';
import { addToList, readSettings, type SettingsAt } from '../edit/lists';
import { namesBelow } from '../files';
import { type Invocation, invocationsOf, variableIn } from '../scripts/invocations';
import { findSettings, withExtensions } from './shared';

const PLUGIN = 'liveseam/babel';

const CONFIGS = [
  ...withExtensions('babel.config', 'js cjs mjs cts json'),
  '.babelrc',
  ...withExtensions('.babelrc', 'js cjs mjs json'),
];
const OTHER_COMPILERS = /ts-jest|swc|esbuild|sucrase|next\/jest|jest-preset-angular/;
const BABEL_PRESETS = /^(react-native|@react-native\/jest-preset|jest-expo)(\/|$)/;
/** Jest's default `transform` passes over these. Outside the usual folders they are configs and scripts. */
const NOT_GIVEN_TO_BABEL = /(^|\/)(src|lib|app|tests?|__tests__)\/.*\.[cm]js$/;

const babelConfigOf = ({ cwd }: Invocation): SettingsAt | undefined => findSettings(cwd, CONFIGS, 'babel');

export function isOnThroughBabel(draft: Draft, invocation: Invocation, jest?: SettingsAt): boolean {
  const babel = babelConfigOf(invocation);
  if (!babel || !draft.read(babel.file).includes(PLUGIN)) return false;
  if (!stringsIn(openConfig(draft, babel.file).program).includes(PLUGIN)) return false;
  if (!jest || !isCode(jest.file)) return usesOnlyBabel(draft, jest);
  return !stringsIn(openConfig(draft, jest.file).program).some((text) => OTHER_COMPILERS.test(text));
}

function usesOnlyBabel(draft: Draft, jest?: SettingsAt): boolean {
  if (!jest) return true;
  const settings = readSettings(draft, jest);
  const transformers = [...readSettings(draft, { ...jest, under: [...jest.under, 'transform'] }).values()];
  return (
    !settings.has('projects') &&
    // Babel looks for its config there.
    (settings.get('rootDir') ?? []).every((folder) => /^\.\/?$/.test(folder)) &&
    (jest.under.length > 0 || /^jest\.config\.json$/.test(draft.nameOf(jest.file))) &&
    (settings.get('preset') ?? []).every((preset) => BABEL_PRESETS.test(preset)) &&
    (!settings.has('transform') || transformers.length > 0) &&
    transformers.every((entry) => entry.length === 1 && /babel-jest$/.test(entry[0]!))
  );
}

function hasTestEnv(invocation: Invocation): boolean {
  const env = variableIn(invocation, 'BABEL_ENV') ?? variableIn(invocation, 'NODE_ENV');
  return !env || env.text.endsWith('=test');
}

/** Whether a line under `env.test` would count for every script and for every file. */
function reachesAll({ project }: Draft, invocation: Invocation, babel: SettingsAt): boolean {
  const all = [...project.scripts.keys()].flatMap((script) => invocationsOf(project, script, /^jest$/));
  // Only `babel.config.*` reaches into other packages.
  const endsAtPackages = !basename(babel.file).startsWith('babel.config.');
  const isMissed = (name: string): boolean =>
    NOT_GIVEN_TO_BABEL.test(name) || (endsAtPackages && name.endsWith('/package.json'));
  return (
    [invocation, ...all.filter(({ command }) => command === 'jest')].every(hasTestEnv) &&
    !namesBelow(invocation.cwd).some(isMissed)
  );
}

/** Tells whether it did. */
export function addToBabel(draft: Draft, invocation: Invocation, jest?: SettingsAt): boolean {
  const babel = babelConfigOf(invocation);
  if (!babel || !usesOnlyBabel(draft, jest) || !reachesAll(draft, invocation, babel)) return false;
  try {
    addToList(draft, { ...babel, under: [...babel.under, 'env', 'test'] }, 'plugins', PLUGIN);
    return true;
  } catch (error) {
    if (error instanceof CannotEdit) return false;
    throw error;
  }
}
