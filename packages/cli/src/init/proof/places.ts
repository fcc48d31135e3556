// Where the throw-away test may stand, and under what name. The best model is a test that the project already has.
import { existsSync, readFileSync } from 'node:fs';
import { extname, join, posix } from 'node:path';
import { filesMatching } from '../../source/own-files';
import { nameFrom } from '../../source/paths';
import { isInEsmPackage } from '../project';
import type { Search, Start } from '../runners/runner';
import { textsOf } from '../scripts/shell';

export interface Place {
  /** From the runner's folder, with forward slashes. */
  file: string;
  /** Whether the test is written with `import`, and not with `require`. */
  isModule: boolean;
}

const CODE = /(?<!\.d)\.[cm]?[jt]sx?$/;
const GLOB = /[*{]/;
const NAMED_AS_TEST = /(^|[/._-])(test|spec)[^/]*$|(Spec|Test)\.\w+$/;
const IN_TEST_FOLDER = /(^|\/)(tests?|specs?|__tests__)\//;
const NOT_A_UNIT_TEST =
  /^\.|(^|[/._-])(e2e|cypress|browser|fixtures?|mocks|helpers?|support|setup|examples?|dist|build|types?|test-d|bench|stories|snapshots)([/._-]|$)/i;

/** A new name that a glob for the old one most likely matches too: `a/user.int.test.ts` gives `a/NAME.int.test.ts`. */
function namesLike(model: string, stem: string): string[] {
  const { dir, base } = posix.parse(model);
  const [, prefix = ''] = /^((?:test|spec)[._-])(?=.*\.)/.exec(base) ?? [];
  const [suffix] = /([_-](test|spec)s?|Spec|Test)?\..*/.exec(base.slice(prefix.length))!;
  // Where only the folder says what a file tests, as in `button/test.js`, the test needs a folder of its own.
  return [posix.join(dir, prefix + stem + suffix), posix.join(dir, stem, base)];
}

/** Names for a project that has no test yet. A glob gives its first choices: `a/*.{ts,js}` gives `a/NAME.ts`. */
function namesMatching(pattern: string, stem: string): string[] {
  const kinds = CODE.test(pattern) ? [] : ['test.js', 'spec.js', 'test.ts', 'spec.ts'];
  if (!GLOB.test(pattern)) return kinds.map((kind) => posix.join(pattern, `${stem}.${kind}`));
  const plain = pattern
    .replace(/\*\*\/|[?*!]\([^()]*\)(?!.*(test|spec))/g, '')
    .replace(/\?\(\*\.\)/, '*.')
    .replace(/[@+?]?\(([^()|]*)[^()]*\)|\{([^{},]*)[^{}]*\}|\[(.)[^\]]*\]/g, '$1$2$3')
    .replace(/\*\*$/, '*.test.js');
  const file = posix.normalize(plain.replace(/\*+/g, stem));
  return file.includes(stem) ? [CODE.test(file) ? file : `${file}.js`] : [];
}

function isModuleAt(path: string, model?: string): boolean {
  if (/\.[cm][jt]s$/.test(path)) return extname(path).startsWith('.m');
  const text = model === undefined ? '' : readFileSync(model, 'utf8');
  if (/^\s*import\s+(?!type\b)[^=(]*['"]/m.test(text)) return true;
  return isInEsmPackage(path) || (/\.tsx?$/.test(path) && !/\brequire\(/.test(text));
}

/** The best test of each top folder and extension, so that a next try differs from the last. */
function bestAmong(names: string[]): string[] {
  const rankOf = (name: string): number =>
    (NOT_A_UNIT_TEST.test(name) ? 2 : 0) + (NAMED_AS_TEST.test(name) ? 0 : 1);
  const kindOf = (name: string): string => name.split('/', 2).slice(0, -1) + extname(name);
  const ranked = names.toSorted((a, b) => rankOf(a) - rankOf(b) || a.split('/').length - b.split('/').length);
  const kinds = ranked.map(kindOf);
  return [...new Set(kinds)].slice(0, 3).map((kind) => ranked[kinds.indexOf(kind)]!);
}

/** The tests that the first fruitful pattern finds. In a folder, only the files that look like tests count. */
function testsMatching(cwd: string, patterns: string[], excluded: string[]): string[] {
  const isLikely = (name: string): boolean => NAMED_AS_TEST.test(name) || IN_TEST_FOLDER.test(name);
  for (const pattern of patterns) {
    const names = filesMatching(cwd, [pattern, ...excluded]).map((path) => nameFrom(cwd, path));
    const tests = names.filter((name) => CODE.test(name) && (GLOB.test(pattern) || isLikely(name)));
    if (tests.length > 0) return tests;
  }
  return [];
}

/** The likeliest places come first. `stem` is a name that no file has. */
export function placesFor({ cwd, others }: Start, search: Search, stem: string): Place[] {
  // A word of the script that does not look like a path is a subcommand, or the value of a flag that we do not know.
  const isPath = (text: string): boolean =>
    !/[$`]/.test(text) && (GLOB.test(text) || existsSync(join(cwd, text)));
  const written = search.known ? [] : textsOf(others).map((text) => text.replaceAll('\\', '/'));
  const all = [...written.filter(isPath), ...(search.patterns ?? [])];
  const [excluded, patterns] = [all.filter((each) => each[0] === '!'), all.filter((each) => each[0] !== '!')];
  const canRun = (name: string): boolean => CODE.test(name) && !search.skips?.test(name);
  const tests = search.known ?? testsMatching(cwd, patterns.length > 0 ? patterns : ['.'], excluded);
  const placesOf = (files: string[], model?: string): Place[] =>
    files
      .filter(canRun)
      .map((file) => ({ file, isModule: search.needsImport ?? isModuleAt(join(cwd, file), model) }));
  const guesses = [...patterns, 'test', 'src', '.'].flatMap((pattern) => namesMatching(pattern, stem));
  return [
    ...bestAmong(tests.filter(canRun)).flatMap((model) => placesOf(namesLike(model, stem), join(cwd, model))),
    ...placesOf([...new Set(guesses)]),
  ];
}
