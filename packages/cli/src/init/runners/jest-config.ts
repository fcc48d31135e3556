// Switches Liveseam on in a Jest config. Code is wrapped in `withLiveseam`. JSON cannot call that, so there it is one
// line for Babel where that is enough, and else the settings get a config that is code.
import { readdirSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { CannotEdit, type Draft } from '../draft';
import { type ConfigFile, editConfig, isCode, nodesIn, openConfig, stringsIn } from '../edit/config-file';
import { exportedValues, isModuleExports, propertyOf, settingsObjects, valuesAt } from '../edit/find-values';
import { freeName, insertImport, removeProperty } from '../edit/insert';
import type { SettingsAt } from '../edit/lists';
import { indentAt, keyIn, stringIn } from '../../source/style';
import { readManifest } from '../project';
import { insertAfter, insertInScript } from '../scripts/edit-script';
import { type Arguments, findFlag, readArguments } from '../scripts/flags';
import type { Invocation } from '../scripts/invocations';
import { addToBabel, isOnThroughBabel } from './jest-babel';
import { findSettings, givenConfig, withExtensions } from './shared';

const ENTRY = 'liveseam/jest';
const CONFIG_FLAG = /^(-c|--config)$/;
export const JEST_CONFIGS = withExtensions('jest.config', 'js ts mjs mts cjs cts json');

/** The flags that bear on how a test is found and loaded. */
export const JEST_VALUES = /^(-c|--(config|rootDir|env|testEnvironment|preset|transform|moduleNameMapper))$/;
export const JEST_LISTS =
  /^--(projects|selectProjects|ignoreProjects|roots|testMatch|testRegex|setupFiles|setupFilesAfterEnv)$/;

export const jestArguments = ({ args }: Invocation): Arguments =>
  readArguments(args, new RegExp(`${JEST_VALUES.source}|${JEST_LISTS.source}`));

export function findJestConfig(draft: Draft, invocation: Invocation): SettingsAt | undefined {
  const file = givenConfig(invocation, jestArguments(invocation));
  if (file) return { file, under: basename(file) === 'package.json' ? ['jest'] : [] };
  // An earlier script may have led to a new config.
  const planned = JEST_CONFIGS.map((name) => join(invocation.cwd, name)).find(draft.exists);
  return planned ? { file: planned, under: [] } : findSettings(invocation.cwd, [], 'jest');
}

function wrapExports(config: ConfigFile): void {
  const local = freeName(config, 'withLiveseam');
  const values = exportedValues(config);
  if (nodesIn(config.program).filter(isModuleExports).length > values.length)
    throw new CannotEdit(config.file, 'goes on using "module.exports"');
  for (const value of values) {
    // `withLiveseam` makes a copy, which would miss a later change. A function would lose its name.
    const named = value.type === 'FunctionDeclaration' ? value.id : value;
    const name = named?.type === 'Identifier' ? named.name : undefined;
    const uses = nodesIn(config.program).filter((node) => node.type === 'Identifier' && node.name === name);
    if (
      uses.some(
        (use) => use !== named && !values.includes(use) && (named !== value || use.start! > value.start!),
      )
    )
      throw new CannotEdit(config.file, `goes on using "${name}", which it exports`);
    const end = value.type === 'FunctionDeclaration' ? config.style.semicolon : '';
    config.edits.appendRight(value.start!, `${local}(`).appendLeft(value.end!, `)${end}`);
  }
  insertImport(config, { from: ENTRY, name: 'withLiveseam', local });
}

const configAround = (settings: string, newline = '\n'): string =>
  [
    `const { withLiveseam } = require('${ENTRY}');`,
    '',
    `module.exports = withLiveseam(${settings});`,
    '',
  ].join(newline);

function commonJsFile(draft: Draft, folder: string, stem: string): string {
  const isModule = [draft.project.manifest, readManifest(join(folder, 'package.json'))].some(
    ({ type }) => type === 'module',
  );
  return join(folder, `${stem}.${isModule ? 'cjs' : 'js'}`);
}

/** The settings with their layout and comments, but with the keys and quotes of JavaScript, and at the margin. */
function settingsAsCode(config: ConfigFile, under: string[]): string {
  const [settings] = valuesAt(config, settingsObjects(config), under);
  if (settings?.type !== 'ObjectExpression') throw new CannotEdit(config.file, 'has no object of settings');
  const style = { ...config.style, quote: "'", quotesKeys: false };
  const nodes = nodesIn(settings);
  const keys = new Set<unknown>(nodes.map((node) => node.type === 'ObjectProperty' && node.key));
  for (const node of nodes)
    if (node.type === 'StringLiteral')
      config.edits.update(node.start!, node.end!, (keys.has(node) ? keyIn : stringIn)(style, node.value));
  const code = config.edits.slice(settings.start!, settings.end!);
  return code.replaceAll(`\n${indentAt(config.text, settings.start!)}`, '\n');
}

/** Jest refuses to find two configs, so the JSON has to go. */
function moveToCode(draft: Draft, { file, under }: SettingsAt): void {
  const config = openConfig(draft, file);
  const code = configAround(settingsAsCode(config, under), config.style.newline);
  draft.write(commonJsFile(draft, dirname(file), 'jest.config'), code);
  if (under.length === 0) return draft.write(file, undefined);
  editConfig(draft, file, (manifest) => {
    const object = settingsObjects(manifest)[0]!;
    removeProperty(manifest, object, propertyOf(object, 'jest')!);
  });
}

/** The JSON stays, and the script names a config beside it, which Jest does not find by itself. */
function wrapFromOutside(draft: Draft, invocation: Invocation, { file, under }: SettingsAt): void {
  const name = basename(file);
  const given = findFlag(jestArguments(invocation), CONFIG_FLAG)?.words.at(-1);
  if (!invocation.word)
    throw new CannotEdit(file, 'is JSON that other files read, and no script starts Jest');
  const config = openConfig(draft, file);
  const json = draft.read(file).replace(/^\uFEFF/, '');
  if (!name.endsWith('.json') || /^\s*\/[/*]/m.test(json))
    throw new CannotEdit(file, 'is not plain JSON, which another config could load');
  const required = `require(${stringIn({ quote: "'" }, `./${name}`)})${under.map((key) => `.${key}`).join('')}`;
  const suffix = '.liveseam.cjs';
  const wrapper = given ? file + suffix : join(dirname(file), `jest${suffix}`);
  const code = configAround(required, config.style.newline);
  if (draft.exists(wrapper) && draft.read(wrapper) !== code) throw new CannotEdit(wrapper, 'is in the way');
  draft.write(wrapper, code);
  if (!given) return insertAfter(draft, invocation.word, `--config ${basename(wrapper)}`);
  const isQuoted = /['"]/.test(draft.project.scripts.get(given.script)![given.end - 1]!);
  insertInScript(draft, given.script, given.end - Number(isQuoted), suffix);
}

/** Whether a script or another config beside it names the file. */
function isReadByOthers(draft: Draft, { file, under }: SettingsAt): boolean {
  const folder = dirname(file);
  const others = readdirSync(folder)
    .filter((name) => /jest.*\.[cm]?[jt]s$/i.test(name))
    .map((name) => draft.read(join(folder, name)));
  const mention =
    under.length > 0
      ? /['"]\.\/package(\.json)?['"]|(-c|--config)[ =](\.\/)?package\.json/
      : /jest\.config\.json/;
  return [...others, ...draft.project.scripts.values()].some((text) => mention.test(text));
}

export function switchOnJest(draft: Draft, invocation: Invocation): void {
  const at = findJestConfig(draft, invocation);
  const given = findFlag(jestArguments(invocation), CONFIG_FLAG);
  if (given?.value?.startsWith('{'))
    throw new CannotEdit(draft.project.scriptsAt.file, 'gives Jest its config on the command line');
  const strings = at ? stringsIn(openConfig(draft, at.file).program) : [];
  if (strings.includes(ENTRY) || strings.includes('liveseam/babel')) return;
  if (isOnThroughBabel(draft, invocation, at)) return;
  if (at && isCode(at.file)) return editConfig(draft, at.file, wrapExports);
  if (addToBabel(draft, invocation, at)) return;
  if (!at) return draft.write(commonJsFile(draft, invocation.cwd, 'jest.config'), configAround('{}'));
  if (given || isReadByOthers(draft, at)) wrapFromOutside(draft, invocation, at);
  else moveToCode(draft, at);
}

export function jestByHand(draft: Draft, at: SettingsAt | undefined): string {
  const isEditable = at && isCode(at.file) && draft.exists(at.file);
  const name = isEditable
    ? draft.nameOf(at.file)
    : 'a jest.config.cjs that takes the place of any JSON config';
  const lines =
    isEditable &&
    (/\.(mjs|m?ts)$/.test(name) || (name.endsWith('.js') && draft.project.manifest.type === 'module'))
      ? `import { withLiveseam } from '${ENTRY}';\n\nexport default withLiveseam(config);`
      : configAround('config').trimEnd();
  return `Wrap your config, in ${name}:\n\n${lines.replace(/^(?=.)/gm, '  ')}`;
}
