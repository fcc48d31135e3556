// Where Jest gives every file to the project's own Babel config, a line in that config is all that Liveseam needs.
import { CannotEdit, type Draft } from '../draft';
import { isCode, openConfig, stringsIn } from '../edit/config-file';
import { addToList, readSettings, type SettingsAt } from '../edit/lists';
import { type Invocation, variableIn } from '../scripts/invocations';
import { findSettings, withExtensions } from './shared';

const PLUGIN = 'liveseam/babel';

const CONFIGS = [
  ...withExtensions('babel.config', 'js cjs mjs cts json'),
  '.babelrc',
  ...withExtensions('.babelrc', 'js cjs mjs json'),
];
const OTHER_COMPILERS = /ts-jest|swc|esbuild|sucrase|next\/jest|jest-preset-angular/;
const BABEL_PRESETS = /^(react-native|@react-native\/jest-preset|jest-expo)(\/|$)/;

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

/** Tells whether it did. */
export function addToBabel(draft: Draft, invocation: Invocation, jest?: SettingsAt): boolean {
  const babel = babelConfigOf(invocation);
  const env = variableIn(invocation, 'BABEL_ENV') ?? variableIn(invocation, 'NODE_ENV');
  if (!babel || (env && !env.text.endsWith('=test')) || !usesOnlyBabel(draft, jest)) return false;
  try {
    addToList(draft, { ...babel, under: [...babel.under, 'env', 'test'] }, 'plugins', PLUGIN);
    return true;
  } catch (error) {
    if (error instanceof CannotEdit) return false;
    throw error;
  }
}
