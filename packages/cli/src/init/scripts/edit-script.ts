// Edits a script where it stands in package.json, or a task in deno.json.
import { remember } from '@liveseam/protocol';
import { CannotEdit } from '../../config/config-file';
import { exportedValue, settingOf } from '../../config/find-values';
import type { Draft } from '../draft';
import { editConfig } from '../edit/configs';
import { findOrAdd } from '../edit/lists';
import type { Word } from './shell';

/** A word knows its offset in the script as it was found. The insertions that were made before it move that offset. */
const insertions = new WeakMap<Draft, { script: string; offset: number; text: string }[]>();

export function insertInScript(draft: Draft, script: string, offset: number, text: string): void {
  const all = remember(insertions, draft, () => []);
  const earlier = all.filter((each) => each.script === script && each.offset <= offset);
  // Scripts that run one another lead to the same place.
  if (earlier.some((each) => each.offset === offset && each.text === text)) return;
  const place = earlier.reduce((sum, each) => sum + each.text.length, offset);
  const { file, key } = draft.project.scriptsAt;
  editConfig(draft, file, (config) => {
    const [value] = findOrAdd(config, exportedValue(config), [key, script], '""');
    const literal = value?.type === 'ObjectExpression' ? settingOf(config, value, 'command') : value;
    if (!literal) throw new CannotEdit(file, 'has changed since it was read');
    // An escape such as `\"` is one character of the script, and several of the file.
    const characters = config.text.slice(literal.start!, literal.end!).match(/\\u.{4}|\\.|[^]/g)!;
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
    for (const value of findOrAdd(config, exportedValue(config), [key, 'test'], code)) {
      // Only an empty script is replaced, or the one that `npm init` writes.
      if (
        value.type !== 'StringLiteral' ||
        !/^(echo "Error: no test specified"( && exit 1)?)?$/.test(value.value)
      )
        throw new CannotEdit(file, 'has no script that starts this runner directly');
      config.edits.overwrite(value.start!, value.end!, code);
    }
  });
}
