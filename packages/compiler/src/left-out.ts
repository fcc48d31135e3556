// Whether the user has asked for a file not to be compiled.
import { optsOut, reasonToBeOff, settingsAt } from '@liveseam/babel-plugin/files';
import type { Options } from '@liveseam/protocol';
import { readText } from './project/builtins';
import { envName, projectFolder } from './project/project';
import { skipReason } from './skip-reason';

/** `given`: the options of a host that has its own, and reads no Babel config. */
export function isLeftOut(file: string, given?: Options): boolean {
  if (optsOut(readText(file) ?? '')) return true;
  if (given) return settingsAt(projectFolder, given).skipReason(file) !== undefined;
  try {
    // A plugin that is off is no request about this file, and the user must hear that a spy misses it.
    const whileOff = [false, undefined].map((enabled) => reasonToBeOff(enabled, envName, true));
    const reason = skipReason(file);
    return reason !== undefined && !whileOff.includes(reason);
  } catch {
    // A config that we cannot load asks for nothing.
    return false;
  }
}
