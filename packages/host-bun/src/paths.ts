// Bun names a module by its path and query, and routes name it by its URL.
import { idOfFile, idOfUrl, pathOf, urlOfId } from '@liveseam/node-system';
import { isFileId } from '@liveseam/protocol';

export const fileOf = (path: string): string => path.replace(/\?.*/s, '');

export function urlOfPath(path: string): string {
  const file = fileOf(path);
  return isFileId(idOfFile(file)) ? urlOfId(idOfFile(file)) + path.slice(file.length) : path;
}

export const pathOfUrl = (url: string): string =>
  url.startsWith('file:') ? pathOf(idOfUrl(url)) + (/\?.*/s.exec(url)?.[0] ?? '') : url;
