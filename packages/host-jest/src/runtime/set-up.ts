// What the config says about which files are compiled, and what to change in it.
import { createFileInspector, nodeSystem, overlookedFile, pathOf } from '@liveseam/node-system';
import { decodeOptions, isFileId, type Options, packageOf } from '@liveseam/protocol';
import {
  type Caller,
  failure,
  type Inspector,
  reachable,
  type SetUp,
  tryResolve,
  warnUnlessImported,
} from '@liveseam/runtime';
import { OPTIONS_GLOBAL } from '../stage-options';
import { runningTestFile } from './globals';
import { filesLoadedOutside, isFirstInRun, loadCompiler } from './outside';
import { hasUsersEntry } from './tables';

// Taken now, before a test can spy on it.
const { readFileSync } = process.getBuiltinModule('node:fs');

const WRAP = `In jest.config.js, export withLiveseam(config), from "liveseam/jest".`;
const IGNORING_BABEL = /\/(ts-jest|@swc\/jest|esbuild-jest|next(?=\/dist\/build\/swc\/jest))\//;

const encoded = Reflect.get(globalThis, OPTIONS_GLOBAL) as string | undefined;
const given: Options | undefined = encoded === undefined ? undefined : decodeOptions(encoded);

const isLeftOut = (id: string): boolean => loadCompiler().isLeftOut(pathOf(id), given);

const isConfigWrapped = (): boolean =>
  filesLoadedOutside().some((file) => file.endsWith('/liveseam-jest-transformer.js'));

function remedy(): string {
  if (isConfigWrapped())
    return `Check Jest's "transformIgnorePatterns", that this project's config goes through withLiveseam(), the "include" and "exclude" options, and for a liveseam-ignore comment.`;
  const compiler = filesLoadedOutside()
    .map((file) => IGNORING_BABEL.exec(file)?.[1])
    .find(Boolean);
  if (compiler) return `${WRAP} It keeps ${compiler === 'next' ? 'next/jest' : compiler} as your compiler.`;
  return `${WRAP} Or add plugins: ['liveseam/babel'] to babel.config.js, for the test env, and see that Jest's "transform" takes the file.`;
}

export const setUp: SetUp = {
  remedy,
  overlookedFile: (exports, id) =>
    id !== undefined && hasUsersEntry(id) ? undefined : overlookedFile(exports, id, isLeftOut),
};

/** With the Babel plugin alone, nothing of ours runs where Jest selects tests. */
function warnOfPlainConfig(id: string, file: string): void {
  const problem = `Jest cannot see that ${file} loads ${id}, so --onlyChanged, --findRelatedTests and --watch may skip its tests.`;
  const lines = [
    `${problem} End jest.config.js with the first of these lines, or with the second if it is an ES module:`,
    `module.exports = require('liveseam/jest').withLiveseam(config);`,
    `import { withLiveseam } from 'liveseam/jest'; export default withLiveseam(config);`,
  ];
  nodeSystem.warn(failure('HIDDEN_DEPENDENCY', lines.join('\n  ')).message);
}

/** `withLiveseam` finds a path that stands in quotes in the test file or below it, if Jest's own resolver knows it. */
function isFoundBySearch(path: string, caller: Caller): boolean {
  const testFile = runningTestFile() ?? caller.file;
  const isQuotedIn = (file: string): boolean =>
    isFileId(file) && !packageOf(file) && readFileSync(pathOf(file), 'utf8').split(/['"`]/).includes(path);
  const isQuoted =
    isQuotedIn(caller.file) || [testFile, ...reachable(testFile, caller.context)].some(isQuotedIn);
  const isAlias = caller.info.aliases?.some(([written]) => written === path);
  return isQuoted && (!isAlias || tryResolve(path, caller, caller.kind) !== undefined);
}

let isWrapped: boolean | undefined;
const checkedPaths = new Set<string>();

export function warnIfHiddenFromJest(id: string, caller: Caller, path: string): void {
  if (isWrapped === undefined) {
    isWrapped = isConfigWrapped();
    if (!isWrapped && isFirstInRun()) warnOfPlainConfig(id, caller.file);
  }
  if (!isWrapped || checkedPaths.has(path)) return;
  checkedPaths.add(path);
  if (!isFoundBySearch(path, caller))
    warnUnlessImported(id, caller, ['--onlyChanged', '--findRelatedTests', '--watch']);
}

const files = createFileInspector(loadCompiler);

/** The compiler does not know of a package that only the options of `withLiveseam` include. */
export const inspector: Inspector = {
  ...files,
  outlineOf: (id, force) =>
    files.outlineOf(id, force || (given?.include !== undefined && isFileId(id) && !isLeftOut(id))),
};
