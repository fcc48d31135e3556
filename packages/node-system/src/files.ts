// What is on the disk near a module. Node's file functions take an id as it is, on Windows too.
import {
  attempt,
  type Disk,
  findManualMock,
  foldersAbove,
  followPath,
  withoutQuery,
} from '@liveseam/protocol';
import type { Loaded, Origin } from '@liveseam/runtime';
import { idOfFile, urlOfId } from './ids';

// Taken now, before a test can spy on them.
const { existsSync, readdirSync, statSync } = process.getBuiltinModule('node:fs');
const { basename, extname } = process.getBuiltinModule('node:path');
const { builtinModules } = process.getBuiltinModule('node:module');
const nodeProcess = process;

export const exists = (id: string): boolean => existsSync(withoutQuery(id));

const disk: Disk = {
  isFile: (id) => existsSync(id) && statSync(id).isFile(),
  workingFolder: () => idOfFile(nodeProcess.cwd()),
};

export const manualMockOf = (id: string, specifier: string, from: Origin): string | undefined =>
  findManualMock(withoutQuery(id), specifier, from.file, disk);

const entriesIn = (folder: string): string[] => attempt(() => readdirSync(folder)) ?? [];

function packagesNear(specifier: string, importer: string): string[] {
  const scope = specifier.startsWith('@') ? `${specifier.split('/')[0]}/` : '';
  const installed = foldersAbove(importer).flatMap((folder) =>
    entriesIn(`${folder}/node_modules/${scope}`).map((name) => scope + name),
  );
  return [
    ...installed,
    ...(scope ? [] : builtinModules).map((name) => (specifier.startsWith('node:') ? `node:${name}` : name)),
  ];
}

/** The path with its first missing part replaced by each name that does exist in that folder. */
function filesNear(specifier: string, importer: string): string[] {
  const parts = specifier.split('/');
  const upTo = (end: number): string => followPath(parts.slice(0, end).join('/'), importer);
  const missing = parts.findIndex((_, index) => !existsSync(upTo(index + 1)));
  const index = missing < 0 ? parts.length - 1 : missing;
  const names = entriesIn(upTo(index));
  const spellings = extname(specifier)
    ? names
    : names.flatMap((name) => [name, basename(name, extname(name))]);
  return spellings.map((name) => parts.with(index, name).join('/')).filter((path) => path !== specifier);
}

/** The specifiers that the user may have meant by one that does not resolve, for "Did you mean …?". */
export const neighbours = (specifier: string, { file }: Origin): string[] =>
  (specifier.startsWith('.') ? filesNear : packagesNear)(specifier, file);

/** A native `import()` of a module, with the attribute that a JSON file needs. */
export async function importModule(id: string): Promise<Loaded> {
  const [url, isJson] = [urlOfId(id), withoutQuery(id).endsWith('.json')];
  return { exports: await (isJson ? import(url, { with: { type: 'json' } }) : import(url)) };
}

/** The members of the `Resolver` role that only look at the disk. */
export const searchingDisk = { manualMockOf, neighbours };
