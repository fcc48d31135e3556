// Whether the user has asked for a file not to be compiled.
import { optsOut, settingsAt } from '@liveseam/babel-plugin/files';
import type { Options } from '@liveseam/protocol';
import { readText } from './project/builtins';
import { envName, projectFolder } from './project/project';
import { skipReason } from './skip-reason';

/** `given`: the options of a host that has its own, and reads no Babel config. */
export function isLeftOut(file: string, given?: Options): boolean {
  if (optsOut(readText(file) ?? '')) return true;
  if (given) return settingsAt(projectFolder, given).skipReason(file) !== undefined;
  try {
    return envName !== 'production' && skipReason(file) !== undefined;
  } catch {
    // A config that we cannot load asks for nothing.
    return false;
  }
}
