// Edits a script where it stands in package.json.
import type { types as t } from '@babel/core';
import { quote, remember } from '@liveseam/protocol';
import { CannotEdit, type Draft } from '../draft';
import { editConfig, sourceOf } from '../edit/config-file';
import { settingsObjects, valuesAt } from '../edit/find-values';
import { findOrAdd } from '../edit/lists';
import { declares } from '../project';
import { type Invocation, variableIn } from './invocations';
import type { Word } from './shell';

export const REGISTER = 'liveseam/register';

interface Insertion {
  script: string;
  offset: number;
  text: string;
}

/** A word knows its place in the script as it was found, which each insertion before it moves. */
const insertions = new WeakMap<Draft, Insertion[]>();

export function insertInScript(draft: Draft, script: string, offset: number, text: string): void {
  const all = remember(insertions, draft, () => []);
  const earlier = all.filter((each) => each.script === script && each.offset <= offset);
  // Scripts that run one another lead to the same place.
  if (earlier.some((each) => each.offset === offset && each.text === text)) return;
  const place = earlier.reduce((sum, each) => sum + each.text.length, offset);
  const { file, key } = draft.project.scriptsAt;
  editConfig(draft, file, (config) => {
    const at = (...keys: string[]): t.Node | undefined => valuesAt(config, settingsObjects(config), keys)[0];
    const literal = at(key, script, 'command') ?? at(key, script);
    if (!literal) throw new CannotEdit(file, `has no script ${quote(script)}`);
    const characters = sourceOf(config, literal).match(/\\u.{4}|\\.|[^]/g)!;
    const placeInJson = literal.start! + characters.slice(0, 1 + place).join('').length;
    config.edits.appendLeft(placeInJson, JSON.stringify(text).slice(1, -1));
  });
  all.push({ script, offset, text });
}

export const insertAfter = (draft: Draft, { script, end }: Word, words: string): void =>
  insertInScript(draft, script, end, ` ${words}`);

/** For a runner that is switched on by its command line, where no script starts it. */
export function addTestScript(draft: Draft, command: string): void {
  const { file, key } = draft.project.scriptsAt;
  editConfig(draft, file, (config) => {
    const code = JSON.stringify(command);
    const { value } = findOrAdd(config, settingsObjects(config)[0]!, [key, 'test'], code) ?? {};
    if (!value) return;
    if (value.type !== 'StringLiteral' || !/^$|no test specified/.test(value.value))
      throw new CannotEdit(file, 'has no script that starts this runner directly');
    config.edits.overwrite(value.start!, value.end!, code);
  });
}

/** For a tool that starts Node itself, and has no way to pass it a flag. */
export function addToNodeOptions(draft: Draft, invocation: Invocation, flag: string): void {
  const { scripts, scriptsAt, manifest } = draft.project;
  const variable = variableIn(invocation, 'NODE_OPTIONS');
  if (variable) {
    const { script, start, end } = variable;
    const written = scripts.get(script)!.slice(start, end);
    if (/['"]$/.test(written)) return insertInScript(draft, script, end - 1, ` ${flag}`);
    insertInScript(draft, script, end, ` ${flag}"`);
    return insertInScript(draft, script, start + 'NODE_OPTIONS='.length, '"');
  }
  const { script, start, text } = invocation.head!;
  const assignment = `NODE_OPTIONS=${flag}`;
  if (text === 'cross-env') return insertAfter(draft, invocation.head!, assignment);
  const hasCrossEnv = declares(manifest, 'cross-env');
  if (process.platform === 'win32' && !hasCrossEnv)
    throw new CannotEdit(scriptsAt.file, 'needs the package cross-env to set a variable on Windows');
  insertInScript(draft, script, start, `${hasCrossEnv ? 'cross-env ' : ''}${assignment} `);
}
