// node:test gives each test file a process, and Deno a realm. With an empty cache each would load Babel for its own
// file. So a process that has had to load it goes on to compile what the next ones will need.
import { type Outline, remember } from '@liveseam/protocol';
import { compile, countRunsOfBabel, findCompiled } from './compile';
import { exportsOf } from './exports-of';
import {
  basename,
  dirname,
  env,
  extname,
  join,
  listFolder,
  now,
  readText,
  resolve,
  statOf,
} from './project/builtins';
import { formatOf } from './project/node-format';
import { isInProject } from './project/project';
import type { Compiled, CompileRequest } from './project/request';
import { needsCompiling, otherSpellings } from './project/typescript-paths';
import { skipReason } from './skip-reason';

/** About what loading Babel takes, and so the most that a wrong guess should cost. */
const BUDGET_MS = 600;
const LARGEST_SOURCE = 100_000;
const TEST_SUFFIX = /[._-](test|spec)\.\w+$/;

/** By file: the files that it imports, and those that it mocks. */
type Visited = Map<string, { imported: string[]; hoisted: string[] }>;

let mayLookAhead = env.NODE_TEST_CONTEXT !== undefined || 'deno' in process.versions;

function* pathsIn(folder: string, after = ''): Generator<string> {
  for (const name of listFolder(folder)?.sort() ?? []) {
    if (name <= after || name.startsWith('.') || name === 'node_modules') continue;
    yield join(folder, name);
    if (!name.includes('.')) yield* pathsIn(join(folder, name));
  }
}

/** In the runner's order, to the end of the project. */
function* pathsAfter(file: string): Generator<string> {
  for (let path = file; path !== dirname(path) && isInProject(dirname(path)); path = dirname(path))
    yield* pathsIn(dirname(path), basename(path));
}

/** A guess, which decides nothing but what is in the cache. Node's hooks thread is not told the script. */
const seemsToBeTest = ({ file, source }: CompileRequest): boolean =>
  TEST_SUFFIX.test(file) || /^\s*(await )?(test|it|describe|suite)[(.]/m.test(source);

function isTestLike(file: string, other: string): boolean {
  const suffix = TEST_SUFFIX.exec(file)?.[0];
  return suffix
    ? other.endsWith(suffix)
    : dirname(other) === dirname(file) && extname(other) === extname(file);
}

/** A guess, which at worst compiles a file that nothing loads. */
function likelyFile(specifier: string, importer: string): string | undefined {
  if (!specifier.startsWith('.')) return undefined;
  return [specifier, ...otherSpellings(specifier, importer), `${specifier}.js`, `${specifier}/index.js`]
    .map((spelling) => resolve(dirname(importer), spelling))
    .find((path) => statOf(path)?.isFile());
}

const filesAt = (specifiers: string[], importer: string): string[] =>
  specifiers.flatMap((specifier) => likelyFile(specifier, importer) ?? []);

function attempt<Result>(work: () => Result): Result | undefined {
  try {
    return work();
  } catch {
    // The process that needs the file will report it.
    return undefined;
  }
}

function compileLike(model: CompileRequest, file: string): Outline | undefined {
  const source = skipReason(file) ? undefined : readText(file);
  if (source === undefined || source.length > LARGEST_SOURCE) return undefined;
  const claimed = model.claimed && extname(file) === extname(model.file);
  return compile({ file, source, format: formatOf(file), claimed, hostCompiles: model.hostCompiles }).outline;
}

/** A test file, what loads with it, and the names of what it mocks. */
function compileGraph(test: string, model: CompileRequest, visited: Visited, deadline: number): void {
  const mocked = new Set<string>();
  const files = new Set([test]);
  for (const file of files) {
    if (now() > deadline) return;
    if (mocked.has(file)) continue;
    const { imported, hoisted } = remember(visited, file, () => {
      const { dependencies = [], hoisted = [] } = attempt(() => compileLike(model, file)) ?? {};
      const eager = dependencies.filter((each) => each.eager).map((each) => each.specifier);
      return { imported: filesAt(eager, file), hoisted: filesAt(hoisted, file) };
    });
    for (const each of imported) files.add(each);
    for (const each of hoisted) {
      mocked.add(each);
      attempt(() => exportsOf(each));
    }
  }
}

function compileFollowing(model: CompileRequest): void {
  const visited: Visited = new Map();
  // This process is about to need these, so they do not count.
  compileGraph(model.file, model, visited, Infinity);
  const deadline = now() + BUDGET_MS;
  for (const test of pathsAfter(model.file)) {
    if (now() > deadline) return;
    if (!isTestLike(model.file, test)) continue;
    const runsBefore = countRunsOfBabel();
    compileGraph(test, model, visited, deadline);
    // The cache is not empty after all.
    if (countRunsOfBabel() === runsBefore) return;
  }
}

export function compileAndLookAhead(request: CompileRequest): Compiled {
  const compiled = compile(request);
  // What another compiler will make of the next files is not known.
  const isAnothersOutput = request.isFinished || (request.hostCompiles && needsCompiling(request.file));
  if (mayLookAhead && compiled.outline && !isAnothersOutput && seemsToBeTest(request)) {
    mayLookAhead = false;
    // Not where the cache is off, or cannot be written.
    if (countRunsOfBabel() > 0 && findCompiled(request)) compileFollowing(request);
  }
  return compiled;
}
