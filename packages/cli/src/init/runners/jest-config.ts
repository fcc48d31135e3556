// Wraps a Jest config in `withLiveseam`. JSON cannot call that, so settings in JSON get a config that is code.
import { lstatSync, readFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { attempt } from '@liveseam/protocol';
import { BEFORE_JSON, CannotEdit, type ConfigFile, isCode, nodesIn } from '../../config/config-file';
import { exportedValue, isCallOf, keyOf, objectsOf, outcomesOf, settingOf } from '../../config/find-values';
import { filesMatching } from '../../source/own-files';
import { foldersUpFrom } from '../../source/paths';
import { indentAt, keyIn, stringIn } from '../../source/style';
import type { Draft } from '../draft';
import { editConfig, openConfig } from '../edit/configs';
import { importedName } from '../edit/insert';
import type { SettingsAt } from '../edit/lists';
import { firstExisting, isInEsmPackage, manifestFor, readManifest } from '../project';
import { insertAfter, insertInScript } from '../scripts/edit-script';
import { findFlag } from '../scripts/flags';
import type { Start } from './runner';
import { findSettings, withExtensions } from './shared';

export const JEST_CONFIGS = withExtensions('jest.config', 'js ts mjs mts cjs cts json');
const CONFIGS_BELOW = '**/{*jest*,*jest*/*}.{js,cjs,mjs,ts,cts,mts}';

/** The whole export is wrapped. `withLiveseam` takes any config, also one that a branch has wrapped already. */
function wrapExport(config: ConfigFile): void {
  const value = exportedValue(config);
  if (outcomesOf(config, value).every((each) => isCallOf(config, each, /^liveseam\/jest withLiveseam$/)))
    return;
  const name = value.type === 'FunctionDeclaration' ? value.id?.name : undefined;
  // Inside a call, the function's name would no longer be declared for the rest of the file.
  if (nodesIn(config.program).filter((node) => node.type === 'Identifier' && node.name === name).length > 1)
    throw new CannotEdit(config.file, `goes on using "${name}", which it exports`);
  const end = value.type === 'FunctionDeclaration' ? config.style.semicolon : '';
  const local = importedName(config, 'liveseam/jest', 'withLiveseam');
  config.edits.appendRight(value.start!, `${local}(`).appendLeft(value.end!, `)${end}`);
}

export const configAround = (settings: string, newline = '\n', comments = ''): string =>
  `const { withLiveseam } = require('liveseam/jest');${newline}${newline}` +
  `${comments}module.exports = withLiveseam(${settings});`;

const newConfigIn = (folder: string): string =>
  join(folder, isInEsmPackage(folder) ? 'jest.config.cjs' : 'jest.config.js');

/** Jest refuses to find two configs, so the JSON has to go. Its layout and comments move, with the quotes of code. */
function moveToCode(draft: Draft, { file, under: [key] }: SettingsAt): void {
  const config = openConfig(draft, file);
  const { text, edits, style } = config;
  const whole = objectsOf(config, exportedValue(config))[0]!;
  const settings = key ? objectsOf(config, settingOf(config, whole, key)!)[0]! : whole;
  for (const node of nodesIn(settings).filter((each) => each.type === 'StringLiteral')) {
    const spell = config.paths.get(node)!.key === 'key' ? keyIn : stringIn;
    edits.update(node.start!, node.end!, spell({ ...style, quote: "'", quotesKeys: false }, node.value));
  }
  const margin = `\n${indentAt(text, settings.start!)}`;
  const code = edits.slice(settings.start!, settings.end!).replaceAll(margin, '\n');
  const above = text.slice(BEFORE_JSON.length, whole.start!).trimStart();
  const below = text.slice(whole.end!).trimEnd() + style.newline;
  draft.write(newConfigIn(dirname(file)), configAround(code, style.newline, above) + below);
  if (!key) return draft.write(file, undefined);
  editConfig(draft, file, (manifest) => {
    const index = whole.properties.findLastIndex((each) => keyOf(each) === key);
    const [previous, own, next] = [-1, 0, 1].map((step) => whole.properties[index + step]);
    if (next) manifest.edits.remove(own!.start!, next.start!);
    else manifest.edits.remove(previous?.end ?? whole.start! + 1, own!.end!);
  });
}

/** The JSON stays, and the script names a new config beside it, which Jest does not find by itself. */
function wrapFromOutside(draft: Draft, start: Start, { file, under }: SettingsAt): void {
  const { style } = openConfig(draft, file);
  if (!start.word) throw new CannotEdit(file, 'is JSON that others read, and no script starts Jest');
  if (!file.endsWith('.json') || !attempt(() => readManifest(file)))
    throw new CannotEdit(file, 'is not plain JSON, which another config could load');
  const given = findFlag(start, 'c config')?.words.at(-1);
  const suffix = '.liveseam.cjs';
  const wrapper = given ? file + suffix : join(dirname(file), `jest${suffix}`);
  const settings = [`require(${stringIn({ quote: "'" }, `./${basename(file)}`)})`, ...under].join('.');
  const code = configAround(settings, style.newline) + style.newline;
  if ((draft.textOf(wrapper) ?? code) !== code) throw new CannotEdit(wrapper, 'is in the way');
  draft.write(wrapper, code);
  if (!given) return insertAfter(draft, start.word, `--config ${basename(wrapper)}`);
  const isQuoted = /['"]/.test(draft.project.scripts.get(given.script)![given.end - 1]!);
  insertInScript(draft, given.script, given.end - Number(isQuoted), suffix);
}

/** Whether the settings must stay where they are, since the file is a link, or a script or another config names it. */
function isShared({ project }: Draft, { file, under }: SettingsAt): boolean {
  // A config at the root of a workspace may name the configs of its packages.
  const above = foldersUpFrom(project.root).flatMap((folder) => firstExisting(folder, JEST_CONFIGS) ?? []);
  const configs = [...above, ...filesMatching(project.root, [CONFIGS_BELOW])].filter((each) => each !== file);
  const texts = [...configs.map((each) => readFileSync(each, 'utf8')), ...project.scripts.values()];
  const naming = under[0]
    ? /\.\/package(\.json)?['"]|(-c|--config)[ =](\.\/)?package\.json/
    : /jest\.config(\.json|['"])/;
  return lstatSync(file).isSymbolicLink() || texts.some((text) => naming.test(text));
}

export function switchOnJest(draft: Draft, start: Start): void {
  if (findFlag(start, 'c config')?.value?.startsWith('{') || findFlag(start, 'transform'))
    throw new CannotEdit(draft.project.scriptsAt.file, "gives Jest settings that override a config's");
  const fresh = newConfigIn(dirname(manifestFor(start.cwd)!));
  // An earlier script may have led to a new config, which is not on the disk yet.
  const isPlanned = !start.givenConfig && draft.changedFiles().includes(fresh);
  const at = isPlanned ? { file: fresh, under: [] } : findSettings(start, JEST_CONFIGS, 'jest');
  if (findFlag(start, 'projects'))
    throw new CannotEdit(at?.file ?? fresh, 'does not reach what --projects names');
  if (!at) draft.write(fresh, `${configAround('{}')}\n`);
  else if (isCode(at.file)) editConfig(draft, at.file, wrapExport);
  else if (start.givenConfig || isShared(draft, at)) wrapFromOutside(draft, start, at);
  else moveToCode(draft, at);
}
