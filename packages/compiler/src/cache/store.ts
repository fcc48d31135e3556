// The cache folder. Every text carries a checksum and every failure is a miss, so a bad disk costs only time.
import {
  join,
  mkdirSync,
  random,
  readText,
  renameSync,
  resolve,
  sep,
  writeFileSync,
} from '../project/builtins';
import { hash, HASH_LENGTH } from '../project/hash';
import { cwd, projectFolder } from '../project/project';
import { accountFor, remove } from './size-limit';

function chooseFolder(setting: string | undefined): string | undefined {
  if (setting === 'off') return undefined;
  return setting ? resolve(cwd, setting) : join(projectFolder, 'node_modules', '.cache', 'liveseam');
}

const folder = chooseFolder(process.env.LIVESEAM_CACHE);
const pathOf = (name: string): string => `${folder}${sep}${name}.seam`;
const seal = (text: string): string => hash(text) + text;

function unseal(sealed: string | undefined): string | undefined {
  const text = sealed?.slice(HASH_LENGTH);
  return text !== undefined && sealed!.startsWith(hash(text)) ? text : undefined;
}

function tryWriting(size: number, write: () => void): boolean {
  if (folder === undefined) return false;
  try {
    try {
      write();
    } catch {
      mkdirSync(folder, { recursive: true });
      write();
    }
    accountFor(folder, size);
    return true;
  } catch {
    return false;
  }
}

export const load = (name: string): string | undefined => folder && unseal(readText(pathOf(name)));

export function save(name: string, text: string): boolean {
  // Worker threads share a process id, and containers may.
  const draft = pathOf(`${name}-${process.pid}-${random().toString(32).slice(2)}`);
  return tryWriting(text.length, () => {
    try {
      writeFileSync(draft, seal(text), 'utf8');
      renameSync(draft, pathOf(name));
    } catch (error) {
      remove(draft);
      throw error;
    }
  });
}

/** The intact lines of a log, oldest first. */
export function loadLog(name: string): string[] {
  const lines = folder === undefined ? undefined : readText(pathOf(name))?.split('\n');
  return lines?.map(unseal).filter((line) => line !== undefined) ?? [];
}

/** Appends, so that parallel workers lose none of each other's lines. The line break ends any torn line before. */
export function appendToLog(name: string, line: string): void {
  tryWriting(line.length, () =>
    writeFileSync(pathOf(name), `\n${seal(line)}`, { encoding: 'utf8', flag: 'a' }),
  );
}

export function discard(name: string): void {
  if (folder !== undefined) remove(pathOf(name));
}
