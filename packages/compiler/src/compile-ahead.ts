// node:test runs each test file in a process of its own, and Deno in a realm of its own. With an empty cache, each
// would load Babel just for its own file. So a process that has had to load Babel also compiles what the next test
// files will need. All that is guessed here affects only what is in the cache, and never a result.
import { attempt, type Outline, remember } from '@liveseam/protocol';
import { compile, countRunsOfBabel, findCompiled } from './compile';
import { exportsOf } from './inspect';
import { basename, dirname, env, extname, join, listFolder, now, readText, statOf } from './project/builtins';
import { formatOf } from './project/config-scope';
import { needsCompiling, otherSpellings } from './project/dialects';
import { isInProject } from './project/project';
import type { Compiled, CompileRequest } from './project/request';
import { skipReason } from './skip-reason';

/**
 * The time to spend on other test files. Loading Babel takes about as long, so a wrong guess costs no more than that.
 */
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

/** The paths of the project that come after this file in alphabetical order, which is the order of the runner. */
function* pathsAfter(file: string): Generator<string> {
  for (let path = file; path !== dirname(path) && isInProject(dirname(path)); path = dirname(path))
    yield* pathsIn(dirname(path), basename(path));
}

/** This has to be guessed, because Node does not tell its hooks thread which script it runs. */
const seemsToBeTest = ({ file, source }: CompileRequest): boolean =>
  TEST_SUFFIX.test(file) || /^\s*(await )?(test|it|describe|suite)[(.]/m.test(source);

function isTestLike(file: string, other: string): boolean {
  const suffix = TEST_SUFFIX.exec(file)?.[0];
  return suffix
    ? other.endsWith(suffix)
    : dirname(other) === dirname(file) && extname(other) === extname(file);
}

/** Where a relative import probably leads. At worst, a file is compiled that nothing loads. */
function likelyFile(specifier: string, importer: string): string | undefined {
  if (!specifier.startsWith('.')) return undefined;
  return [specifier, ...otherSpellings(specifier, importer), `${specifier}.js`, `${specifier}/index.js`]
    .map((spelling) => join(dirname(importer), spelling))
    .find((path) => statOf(path)?.isFile());
}

const filesAt = (specifiers: string[], importer: string): string[] =>
  specifiers.flatMap((specifier) => likelyFile(specifier, importer) ?? []);

/** Compiles a file as the loader is likely to ask for it, going by how it has asked for `model`. */
function compileLike(model: CompileRequest, file: string): Outline | undefined {
  const source = skipReason(file) ? undefined : readText(file);
  if (source === undefined || source.length > LARGEST_SOURCE) return undefined;
  const claimed = model.claimed && extname(file) === extname(model.file);
  return compile({ file, source, format: formatOf(file), claimed, hostCompiles: model.hostCompiles }).outline;
}

/**
 * Compiles a test file and all that it imports, and reads the export names of the modules that it mocks. Errors are
 * ignored, since the process that needs the file will report them.
 */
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
  // This process is about to need its own test file's modules, so they do not count against the budget.
  compileGraph(model.file, model, visited, Infinity);
  const deadline = now() + BUDGET_MS;
  for (const test of pathsAfter(model.file)) {
    if (now() > deadline) return;
    if (!isTestLike(model.file, test)) continue;
    const runsBefore = countRunsOfBabel();
    compileGraph(test, model, visited, deadline);
    // This test file was in the cache already, so the rest probably are too.
    if (countRunsOfBabel() === runsBefore) return;
  }
}

export function compileAndLookAhead(request: CompileRequest): Compiled {
  const compiled = compile(request);
  // If the source is another compiler's output, we cannot know what that compiler will make of the next files.
  const isAnothersOutput = request.isFinished || (request.hostCompiles && needsCompiling(request.file));
  if (mayLookAhead && compiled.outline && !isAnothersOutput && seemsToBeTest(request)) {
    mayLookAhead = false;
    // If the file just compiled is not in the cache, the cache is off or read-only, and the work would be lost.
    if (countRunsOfBabel() > 0 && findCompiled(request)) compileFollowing(request);
  }
  return compiled;
}
