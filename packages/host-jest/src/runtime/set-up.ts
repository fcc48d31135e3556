// What the config says about which files are compiled, and what to change in it.
import { createFileInspector, pathOf, projectFileBehind } from '@liveseam/node-system';
import { decodeOptions, isFileId, type Options } from '@liveseam/protocol';
import type { Inspector, SetUp } from '@liveseam/runtime';
import { OPTIONS_GLOBAL } from '../stage-options';
import { filesLoadedOutside, loadCompiler } from './outside';
import { hasUsersEntry } from './tables';

const WRAP = `In jest.config.js, export withLiveseam(config), from "liveseam/jest".`;
const IGNORING_BABEL = /\/(ts-jest|@swc\/jest|esbuild-jest|next(?=\/dist\/build\/swc\/jest))\//;

const encoded = Reflect.get(globalThis, OPTIONS_GLOBAL) as string | undefined;
const given: Options | undefined = encoded === undefined ? undefined : decodeOptions(encoded);

const isLeftOut = (id: string): boolean => loadCompiler().isLeftOut(pathOf(id), given);

function remedy(): string {
  const loaded = filesLoadedOutside();
  if (loaded.some((file) => file.endsWith('/liveseam-jest-transformer.js')))
    return `Check Jest's "transformIgnorePatterns", that this project's config goes through withLiveseam(), the "include" and "exclude" options, and for a liveseam-ignore comment.`;
  const compiler = loaded.map((file) => IGNORING_BABEL.exec(file)?.[1]).find(Boolean);
  if (compiler) return `${WRAP} It keeps ${compiler === 'next' ? 'next/jest' : compiler} as your compiler.`;
  return `${WRAP} Or add plugins: ['liveseam/babel'] to babel.config.js, for the test env, and see that Jest's "transform" takes the file.`;
}

export const setUp: SetUp = {
  obstacle: () => undefined,
  remedy,
  overlookedFile(exports, id) {
    const file =
      id !== undefined && hasUsersEntry(id) ? undefined : projectFileBehind(exports, id, require.cache);
    return file === undefined || isLeftOut(file) ? undefined : file;
  },
};

const files = createFileInspector(loadCompiler);

/** The compiler does not know of a package that only the options of `withLiveseam` include. */
export const inspector: Inspector = {
  ...files,
  outlineOf: (id, force) =>
    files.outlineOf(id, force || (given?.include !== undefined && isFileId(id) && !isLeftOut(id))),
};
