// Reads and replaces a user's file so that no byte changes by accident, and no reader meets half of it.
import { randomUUID } from 'node:crypto';
import * as fs from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { createTwoFilesPatch, FILE_HEADERS_ONLY } from 'diff';

const decoder = new TextDecoder('utf-8', { fatal: true, ignoreBOM: true });

/** A byte-order mark stays in the text. Throws for bytes that are not UTF-8, which could not be written back. */
export const readText = (path: string): string => decoder.decode(fs.readFileSync(path));

/** Throws unless the file holds this text. Undefined stands for a file that is not there. */
export function checkUnchanged(path: string, text: string | undefined): void {
  const isSame = fs.lstatSync(path, { throwIfNoEntry: false })
    ? text !== undefined && fs.existsSync(path) && fs.readFileSync(path).equals(Buffer.from(text))
    : text === undefined;
  if (!isSame) throw new Error('it has changed since it was read');
}

/**
 * Writes `after` only if the file still holds `before`. It keeps the file's mode and owner, and a link that leads to
 * it. A read-only file is an error.
 */
export function replaceFile(path: string, before: string | undefined, after: string): void {
  const old = fs.statSync(path, { throwIfNoEntry: false });
  const target = old ? fs.realpathSync(path) : path;
  if (old) fs.accessSync(target, fs.constants.W_OK);
  const draft = join(dirname(target), `.${basename(target).slice(0, 40)}.${randomUUID()}`);
  try {
    fs.writeFileSync(draft, after, { flag: 'wx' });
    if (old) fs.chmodSync(draft, old.mode);
    if (old && process.getuid?.() === 0) fs.chownSync(draft, old.uid, old.gid);
    // The check comes last, so that only the rename itself lies between it and the change.
    checkUnchanged(path, before);
    fs.renameSync(draft, target);
  } finally {
    fs.rmSync(draft, { force: true });
  }
}

/** A unified diff that `git apply` takes. `name` has forward slashes. */
export const diffOf = (name: string, before: string, after: string): string =>
  createTwoFilesPatch(`a/${name}`, `b/${name}`, before, after, undefined, undefined, {
    context: 3,
    headerOptions: FILE_HEADERS_ONLY,
  });
