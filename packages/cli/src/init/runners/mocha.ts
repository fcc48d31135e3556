import { basename, join } from 'node:path';
import type { Draft } from '../draft';
import { addToList, readSettings, type Settings, type SettingsAt } from '../edit/lists';
import { foldersUpFrom } from '../../source/paths';
import { firstExisting, isOlderThan } from '../project';
import { insertAfter, REGISTER } from '../scripts/edit-script';
import { type Arguments, disturbsProof, findFlag, keepFlags, readArguments } from '../scripts/flags';
import { type Invocation, invocationsOf } from '../scripts/invocations';
import type { Runner } from './runner';
import {
  findSettings,
  givenConfig,
  inManifest,
  isRegistered,
  listByHand,
  pathsAmong,
  withExtensions,
} from './shared';

const CONFIGS = withExtensions('.mocharc', 'cjs js mjs yaml yml jsonc json');

/** The flags that bear on how a test is loaded. */
const WITH_VALUE =
  /^(-[rnutp]|--(project|require|node-option|ui|timeouts?|config|package|file|extension|import|(experimental-)?loader|conditions|env-file))$/;

const argumentsOf = ({ args }: Invocation): Arguments => readArguments(args, WITH_VALUE);

/** Mocha hands these on to Node. */
function isNodeFlag(flag: string): boolean {
  const name = flag.replace(/^--?/, '');
  if (/^(r|require|watch|c|C|i)$/.test(name)) return false;
  return (
    process.allowedNodeEnvironmentFlags.has(name) ||
    /^(harmony|v8-|trace-|use[-_]strict|expose-gc)/.test(name)
  );
}

function configOf(invocation: Invocation): SettingsAt {
  const { cwd } = invocation;
  const given = givenConfig(invocation, argumentsOf(invocation), /^--config$/);
  if (given) return { file: given, under: [] };
  // A new file here would hide a config that Mocha finds further up, and the key in package.json is added to it.
  const inherits = foldersUpFrom(cwd).some((folder) => firstExisting(folder, CONFIGS));
  const fallback = inherits ? inManifest(cwd, 'mocha') : { file: join(cwd, '.mocharc.json'), under: [] };
  return findSettings(cwd, CONFIGS, 'mocha') ?? fallback;
}

function settingsOf(draft: Draft, invocation: Invocation): Settings[] {
  const [inherited] = foldersUpFrom(invocation.cwd).flatMap((folder) => firstExisting(folder, CONFIGS) ?? []);
  const hasFlag = (name: RegExp): boolean => findFlag(argumentsOf(invocation), name) !== undefined;
  const above = inherited && !hasFlag(/^--config$/) ? [{ file: inherited, under: [] }] : [];
  const isRead = ({ under }: SettingsAt): boolean =>
    !hasFlag(under.length > 0 ? /^--no-package$/ : /^--no-config$/);
  return [configOf(invocation), inManifest(invocation.cwd, 'mocha'), ...above]
    .filter(isRead)
    .map((at) => readSettings(draft, at));
}

/**
 * Once `node-option` is set, Mocha drops the flags for Node that are given in any other way, such as `--loader`.
 * `_mocha` and versions before 9.1 do not know the option. In all these cases `require` serves.
 */
function listFor(draft: Draft, invocation: Invocation): { key: string; entry: string } {
  const { project } = draft;
  const all = [...project.scripts.keys()]
    .flatMap((script) => invocationsOf(project, script, /^_?mocha$/))
    .filter(({ command }) => /^_?mocha$/.test(command));
  const names = [invocation, ...all].flatMap((each) => [
    ...argumentsOf(each).flags.map(({ name }) => name),
    ...settingsOf(draft, each).flatMap((settings) => [...settings.keys()]),
  ]);
  const needsRequire =
    (names.some(isNodeFlag) && !names.some((name) => /^(-n|(--)?node-?option)$/i.test(name))) ||
    all.some(({ command, launcher }) => command === '_mocha' || launcher.length > 0) ||
    isOlderThan(project.root, 'mocha', '9.1');
  return needsRequire
    ? { key: 'require', entry: REGISTER }
    : { key: 'node-option', entry: `import=${REGISTER}` };
}

export const mocha: Runner = {
  name: 'mocha',
  title: 'Mocha',
  commands: ['mocha', '_mocha', 'ts-mocha'],
  signs: CONFIGS,
  package: { name: 'mocha' },
  switchOn(draft, invocation) {
    if (isRegistered(invocation, ...settingsOf(draft, invocation))) return;
    const ignoringFlag = configOf(invocation).under.length > 0 ? /^--no-(config|package)$/ : /^--no-config$/;
    const readsNoConfig =
      findFlag(argumentsOf(invocation), ignoringFlag) || isOlderThan(draft.project.root, 'mocha', '6');
    if (readsNoConfig && invocation.word) return insertAfter(draft, invocation.word, `--require ${REGISTER}`);
    const { key, entry } = listFor(draft, invocation);
    addToList(draft, configOf(invocation), key, entry, key === 'require' ? 'first' : 'last');
  },
  byHand(draft, invocation) {
    const { key, entry } = listFor(draft, invocation);
    return listByHand(draft, configOf(invocation), key, entry);
  },
  test: { code: "(typeof it === 'function' ? it : test)(title, check);" },
  search({ draft, invocation }) {
    const specs = settingsOf(draft, invocation).flatMap((settings) => settings.get('spec') ?? []);
    const given = [...pathsAmong(invocation, argumentsOf(invocation)), ...specs];
    return { patterns: given.length > 0 ? given : ['test'] };
  },
  argumentsFor: ({ draft, invocation, file }) => [
    file,
    ...keepFlags(
      argumentsOf(invocation),
      (name) =>
        WITH_VALUE.test(name) ||
        /^--(no-config|no-package|paths)$/.test(name) ||
        (isNodeFlag(name) && !disturbsProof(name)),
    ),
    // Mocha adds the config's `spec` to the files that it is given. Before version 6, an unknown flag is an error.
    ...(isOlderThan(draft.project.root, 'mocha', '6')
      ? []
      : ['--ignore', `!**/${basename(file)}`, '--no-watch', '--no-parallel', '--exit', '--reporter', 'dot']),
  ],
};
