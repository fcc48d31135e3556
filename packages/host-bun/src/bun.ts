// The parts of Bun's own API that this host uses, and the way in which Bun names modules.
import { idOfFile, idOfUrl, pathOf, urlOfId } from '@liveseam/node-system';
import { isFileId } from '@liveseam/protocol';

export interface ResolveRequest {
  path: string;
  /** Empty for the entry point. */
  importer: string;
  kind: string;
}

export interface Resolved {
  path: string;
  namespace?: string;
}

export interface Source {
  contents: string;
  loader?: string;
}

interface Filter {
  filter: RegExp;
  /** Bun splits a specifier such as `node:fs` into a namespace, `node`, and a path, `fs`. */
  namespace?: string;
}

export interface PluginBuilder {
  onResolve(filter: Filter, callback: (request: ResolveRequest) => Resolved | undefined): void;
  onLoad(filter: Filter, callback: (request: { path: string }) => Source | undefined): void;
}

interface Bun {
  /** Under `bun test`, the test file that is loading or running. */
  main: string;
  version: string;
  plugin(plugin: { name: string; setup(builder: PluginBuilder): void }): void;
  resolveSync(specifier: string, folder: string): string;
}

export const bun = (globalThis as unknown as { Bun: Bun }).Bun;

/** Bun names a module by its path and query, whereas routes name it by its URL. These three convert between them. */
export const fileOf = (path: string): string => path.replace(/\?.*/s, '');

export function urlOfPath(path: string): string {
  const file = fileOf(path);
  return isFileId(idOfFile(file)) ? urlOfId(idOfFile(file)) + path.slice(file.length) : path;
}

export const pathOfUrl = (url: string): string =>
  url.startsWith('file:') ? pathOf(idOfUrl(url)) + (/\?.*/s.exec(url)?.[0] ?? '') : url;
