// Opens and edits a config in a draft, and recognises Liveseam's lines where the user has added them by hand.
import type { types as t } from '@babel/core';
import { attempt } from '@liveseam/protocol';
import {
  CannotEdit,
  type ConfigFile,
  editedContent,
  isCode,
  readConfig,
  stringsIn,
} from '../../config/config-file';
import { CannotFollow, exportedValue, isCallOf, keyOf, outcomesOf } from '../../config/find-values';
import type { Draft } from '../draft';

export const REGISTER = 'liveseam/register';

export function openConfig(draft: Draft, file: string): ConfigFile {
  const text = draft.textOf(file);
  if (text === undefined) throw new CannotEdit(file, 'does not exist');
  return readConfig(file, text);
}

/**
 * The parts of a value that most likely reach the runner. An imported function, such as `mergeConfig`, is taken to keep
 * its arguments. A function of the file's own is not, since it is often there to choose between configs.
 */
function partsOf(config: ConfigFile, value: t.Node): (t.Node | null)[] {
  if (value.type === 'ArrayExpression') return value.elements;
  if (value.type === 'CallExpression') return isCallOf(config, value, /./) ? value.arguments : [];
  if (value.type !== 'ObjectExpression') return [];
  const afterSpreads = value.properties.slice(value.properties.findLastIndex((each) => !keyOf(each)) + 1);
  return afterSpreads.map((each) => ('value' in each ? each.value : null));
}

/** Whether the value has Liveseam in every branch that the file shows, as `make({ plugins: [liveseam()] })` has. */
const alwaysHasLiveseam = (config: ConfigFile, node: t.Node): boolean =>
  outcomesOf(config, node).every(
    (value) =>
      isCallOf(config, value, /^liveseam\//) ||
      (value.type === 'StringLiteral' && value.value.endsWith(REGISTER)) ||
      partsOf(config, value).some((part) => part && alwaysHasLiveseam(config, part)),
  );

/** A config that cannot be followed, but has Liveseam's lines in every branch, is left for the proof to judge. */
export function editConfig(draft: Draft, file: string, edit: (config: ConfigFile) => void): void {
  const config = openConfig(draft, file);
  try {
    edit(config);
    draft.write(file, editedContent(config));
  } catch (error) {
    // The plugin in one place says nothing about the other projects of a Vitest config.
    const hasProjects = [...config.paths.keys()].some((node) => keyOf(node) === 'projects');
    if (!(error instanceof CannotFollow) || hasProjects || !isCode(file)) throw error;
    if (!alwaysHasLiveseam(config, exportedValue(config))) throw error;
    draft.unfollowed.add(file);
  }
}

/** Whether a config in code names Liveseam at all, which may be in one branch, or to no effect. */
export const namesLiveseam = (draft: Draft, file: string): boolean =>
  isCode(file) && /\bliveseam\//.test(attempt(() => stringsIn(openConfig(draft, file).program).join()) ?? '');
