// For `--findRelatedTests`, `--onlyChanged` and `--watch`, Jest builds a graph from the `import` and `require` in each
// file's text. This adds the files that a test reaches through our API.
//
// A `dependencyExtractor` could not do that: it cannot resolve an alias to find the `__mocks__` folder behind it, and
// a config has room for only one. So this is the one file that reaches into Jest's `SearchSource`.
import { existsSync, readFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { builtinId, idOfFile, manualMockOf, pathOf } from '@liveseam/node-system';
import { attempt, codedError, namesApi, remember } from '@liveseam/protocol';
import { jestCore } from '../running-jest';

interface Graph {
  /** The files that a file depends on directly. */
  resolve(file: string, options: { skipNodeResolution?: boolean }): string[];
}

interface Context {
  config: { setupFiles: string[]; setupFilesAfterEnv: string[]; skipNodeResolution?: boolean };
  hasteFS: { getAllFiles(): string[] };
  resolver: {
    resolveModule(from: string, specifier: string): string;
    getMockModule(from: string, specifier: string): string | null;
  };
}

interface SearchSource {
  _context: Context;
  _getOrBuildDependencyResolver?(this: SearchSource): Graph | Promise<Graph>;
  findRelatedTests(): unknown;
  isTestFilePath(file: string): boolean;
}

/** A relative path, or one word that may be an alias or a package's name. */
const MAY_BE_PATH = /^(\.\.?(\/.*)?|[\w@~#$/]\S*)$/;

/**
 * A path can reach the API through a variable or a helper, so all text in quotes counts, and Jest's resolver drops
 * what names no module. At worst, a test runs that did not need to.
 */
function pathsIn(source: string): Set<string> {
  const quoted = ["'", '"', '`'].flatMap((quote) => source.split(quote));
  return new Set(quoted.filter((text) => MAY_BE_PATH.test(text)).map((path) => path.replace(/\?.*/, '')));
}

/** The module at a path, and its file in `__mocks__`. Jest's resolver throws for a path that leads nowhere. */
function filesAt(path: string, from: string, { resolver }: Context): string[] {
  const file =
    builtinId(path) ??
    attempt(() => resolver.resolveModule(from, path)) ??
    // A module that does not exist may still have a manual mock.
    attempt(() => resolver.getMockModule(from, path));
  if (!file) return [];
  const manualMock = manualMockOf(idOfFile(file), path, { file: idOfFile(from) });
  const inAnyRoot = attempt(() => resolver.getMockModule(from, path));
  return [file, manualMock && pathOf(manualMock), inAnyRoot].filter((each) => typeof each === 'string');
}

/** Under `--watch`, a file may be gone before Jest has heard of that. */
const sourceOf = (file: string): string => (existsSync(file) ? readFileSync(file, 'utf8') : '');

/**
 * Maps each file to the files that import `liveseam`, among itself and all that it imports, however indirectly. Those
 * matter because a helper may re-export the API, or call it with a path that the helper's importer wrote.
 */
function findApiUsers(imports: Map<string, string[]>): Map<string, string[]> {
  const importers = new Map<string, string[]>();
  for (const [file, below] of imports)
    for (const each of below) remember(importers, each, () => []).push(file);
  const users = new Map<string, string[]>();
  for (const user of imports.keys()) {
    if (!namesApi(sourceOf(user))) continue;
    const above = new Set([user]);
    for (const file of above) {
      remember(users, file, () => []).push(user);
      for (const importer of importers.get(file) ?? []) above.add(importer);
    }
  }
  return users;
}

function extendGraph(graph: Graph, search: SearchSource): Graph {
  const { _context: context } = search;
  const { config, hasteFS } = context;
  const setUpFiles = [...config.setupFiles, ...config.setupFilesAfterEnv];
  const options = { skipNodeResolution: config.skipNodeResolution };
  const imports = new Map(
    [...hasteFS.getAllFiles(), ...setUpFiles].map((file) => [file, graph.resolve(file, options)]),
  );
  const apiUsers = findApiUsers(imports);

  const resolved = new Map<string, string[]>();
  const reached = new Map<string, string[]>();
  for (const [file, users] of apiUsers) {
    const paths = [...pathsIn(sourceOf(file))];
    // A path resolves from the file that makes the call.
    const found = [...new Set([file, ...users])].flatMap((from) =>
      paths.flatMap((path) =>
        remember(resolved, `${dirname(from)}\0${path}`, () => filesAt(path, from, context)),
      ),
    );
    const notImported = found.filter((each) => !imports.get(file)!.includes(each));
    reached.set(file, notImported);
  }

  // Jest's graph leaves set-up files out, but their mocks apply to every test file.
  const settingUp = setUpFiles.flatMap((file) => [file, ...(apiUsers.get(file) ?? [])]);
  const resolve = (file: string): string[] => [
    ...(imports.get(file) ?? []),
    ...[file, ...(search.isTestFilePath(file) ? settingUp : [])].flatMap((each) => reached.get(each) ?? []),
  ];
  return Object.assign(Object.create(graph) as Graph, { resolve });
}

const extended = new WeakSet<SearchSource>();

/** Jest selects tests in the process that has read its config, so the config can patch `SearchSource` as it loads. */
export function extendRelatedTests(): void {
  const prototype = (jestCore() as { SearchSource?: { prototype: SearchSource } } | undefined)?.SearchSource
    ?.prototype;
  if (!prototype || extended.has(prototype)) return;
  extended.add(prototype);
  const build = prototype._getOrBuildDependencyResolver;
  if (!build) {
    prototype.findRelatedTests = () => {
      const problem = 'Liveseam cannot tell this version of Jest which tests are related to a file.';
      throw codedError('UNSUPPORTED', `${problem} Update Liveseam, or run all tests.`);
    };
    return;
  }
  prototype._getOrBuildDependencyResolver = function () {
    const graph = build.call(this);
    // Under Jest 26 this method is synchronous.
    return 'then' in graph ? graph.then((built) => extendGraph(built, this)) : extendGraph(graph, this);
  };
}
