// Converts between ids and the URLs that Vite writes into a module's output for its imports.
import { idOfFile } from '@liveseam/node-system';
import { folderOf, isFileId, remember } from '@liveseam/protocol';
import { fileOf, moduleId, viteIdOf } from '../../ids';

// Taken now, before a test can spy on it.
const { existsSync } = process.getBuiltinModule('node:fs');

const OUTSIDE_ROOT = '/@fs/';
const NO_FILE = '/@id/';
const NULL_BYTE = '__x00__';

export const wrapped = (viteId: string): string =>
  viteId.startsWith('/') ? viteId : NO_FILE + viteId.replace('\0', NULL_BYTE);

const optimizerFolders = new Map<string, boolean>();

/**
 * Whether Vite's optimizer has made this file of a package. For a CommonJS package it has only a default export, and
 * Vite adapts each import of it. So the file does not show the package's exports, and must be imported through Vite.
 */
export const isPrebundled = (id: string): boolean =>
  isFileId(id) &&
  remember(optimizerFolders, folderOf(id), () => existsSync(`${folderOf(id)}/_metadata.json`));

export class UrlMap {
  private readonly root: string;
  private readonly ids = new Map<string, string[]>();

  constructor(root: string) {
    this.root = idOfFile(root).replace(/\/$/, '');
  }

  urlOf(id: string): string {
    const viteId = viteIdOf(id);
    if (viteId.startsWith(`${this.root}/`)) return viteId.slice(this.root.length);
    return isFileId(viteId) && existsSync(fileOf(viteId))
      ? OUTSIDE_ROOT + viteId.replace(/^\//, '')
      : wrapped(viteId);
  }

  /** The ids that a URL may stand for. `/routes` may be a file in the root, or the id of a plugin's virtual module. */
  idsAt(url: string): string[] {
    return remember(this.ids, url, () => {
      if (url.startsWith(NO_FILE)) return [moduleId(url.slice(NO_FILE.length).replace(NULL_BYTE, '\0'))];
      if (url.startsWith(OUTSIDE_ROOT)) return [moduleId(url.slice(OUTSIDE_ROOT.length - 1))];
      return (url.startsWith('/') ? [this.root + url, url] : [url]).map(moduleId);
    });
  }
}
