// Where the throw-away test may stand, and under what name. The best model is a test that the project already has.
import { readFileSync, statSync } from 'node:fs';
import { extname, join, posix } from 'node:path';
import { matcherOf, namesBelow } from '../files';
import { foldersUpFrom } from '../../source/paths';
import { firstExisting, readManifest } from '../project';
import type { Search } from '../runners/runner';

export interface Place {
  /** From the runner's folder, with forward slashes. */
  file: string;
  /** Whether it is written with `import`, and not with `require`. */
  isModule: boolean;
}

const CODE = /(?<!\.d)\.[cm]?[jt]sx?$/;
const NAMED_AS_TEST = /(^|[/._-])(test|spec)[^/]*$|(Spec|Test)\.\w+$/;
const IN_TEST_FOLDER = /(^|\/)(tests?|specs?|__tests__)\//;
const NOT_A_UNIT_TEST =
  /(^|[/._-])(e2e|cypress|browser|fixtures?|__fixtures__|__mocks__|helpers?|support|setup|examples?|dist|build|types?|test-d|bench|stories|snapshots|__snapshots__)([/._-]|$)/i;

const FOLDERS = ['test', 'src', '__tests__', 'tests', 'src/__tests__', 'spec', '.'];
const KINDS = ['.test', '.spec', '-test', '.e2e-spec'];

/** A new name that a glob for the old one most likely matches too: `a/user.int.test.ts` gives `a/NAME.int.test.ts`. */
function namesLike(model: string, stem: string): string[] {
  const { dir, base } = posix.parse(model);
  const [, prefix = ''] = /^((?:test|spec)[._-])(?=.*\.)/.exec(base) ?? [];
  const [suffix] = /([_-](test|spec)s?|Spec|Test)?\..*/.exec(base.slice(prefix.length))!;
  // Where only the folder says what a file tests, as in `button/test.js`, the test needs a folder of its own.
  return [posix.join(dir, prefix + stem + suffix), posix.join(dir, stem, base)];
}

/** A name that the glob matches, for each extension that it may allow. */
function namesMatching(glob: string, stem: string, extensions: string[]): string[] {
  const plain = glob
    .replace(/\*\*\/|[?*!]\([^()]*\)(?!.*(test|spec))/g, '')
    .replace(/\?\(\*\.\)/, '*.')
    .replace(/[@+?]?\(([^()|]*)[^()]*\)|\{([^{},]*)[^{}]*\}|\[(.)[^\]]*\]/g, '$1$2$3')
    .replace(/\*\*$/, '*.test.js');
  const { dir, base } = posix.parse(plain);
  const name = base.replace('*', stem).replaceAll('*', 'test');
  const folder = dir.replace(/\*+/g, name === base ? stem : 'unit');
  const file = posix.join(folder, CODE.test(name) ? name : `${name}.js`);
  const matches = matcherOf([glob]);
  return [...extensions.map((each) => file.replace(CODE, each)), file].filter(
    (each) => each.includes(stem) && matches(each),
  );
}

function isModuleAt(path: string, model?: string): boolean {
  if (/\.c[jt]s$/.test(path)) return false;
  if (/\.m[jt]s$/.test(path)) return true;
  const text = model === undefined ? '' : readFileSync(model, 'utf8');
  if (/^\s*import\s+(?!type\b)[^=(]*['"]/m.test(text)) return true;
  const [manifest = ''] = foldersUpFrom(path).flatMap(
    (folder) => firstExisting(folder, ['package.json']) ?? [],
  );
  if (readManifest(manifest).type === 'module') return true;
  return /\.tsx?$/.test(path) && !/\brequire\(/.test(text);
}

/** Whether the patterns name the file itself, or a folder above it. */
function patternMatchers(patterns: string[]): Record<'byGlob' | 'byFolder', (name: string) => boolean> {
  return { byGlob: matcherOf(patterns), byFolder: matcherOf(patterns.map((each) => posix.join(each, '**'))) };
}

/** The best test of each kind, so that a next try differs from the last. */
function modelsIn(cwd: string, names: string[], { patterns, known, takes, skips }: Search): string[] {
  const { byGlob, byFolder } = patternMatchers(patterns);
  const isLikely = (name: string): boolean =>
    byGlob(name) || NAMED_AS_TEST.test(name) || IN_TEST_FOLDER.test(name);
  const packages = names
    .filter((name) => name.endsWith('/package.json'))
    .map((name) => `${posix.dirname(name)}/`);
  const rankOf = (name: string): number =>
    (known || byGlob(name) ? 0 : byFolder(name) ? 8 : 16) +
    (NOT_A_UNIT_TEST.test(name) ? 4 : 0) +
    (packages.some((folder) => name.startsWith(folder)) ? 2 : 0) +
    (NAMED_AS_TEST.test(name) ? 0 : 1);
  const ranked = (known ?? names)
    .filter((name) => CODE.test(name) && !skips?.test(name) && (known || (takes ?? isLikely)(name)))
    .map((name) => ({ name, rank: rankOf(name) }))
    .sort((a, b) => a.rank - b.rank);
  const kinds = new Map<string, string>();
  for (const { name } of ranked) {
    const kind = name.split('/', 2).slice(0, -1) + extname(name);
    if (!kinds.has(kind) && statSync(join(cwd, name), { throwIfNoEntry: false })?.isFile())
      kinds.set(kind, name);
  }
  return [...kinds.values()].slice(0, 3);
}

/** For a project that has no test yet, or none that has been built. */
function guessedNames(patterns: string[], stem: string, extensions: string[]): string[] {
  const isGlob = (pattern: string): boolean => /[*{]/.test(pattern);
  const roots = patterns.filter((each) => !isGlob(each) && !CODE.test(each) && each !== '.');
  const folders = [
    ...roots,
    ...FOLDERS,
    ...roots.flatMap((root) => FOLDERS.map((each) => `${root}/${each}`)),
  ];
  const bases = extensions.flatMap((extension) => KINDS.map((kind) => stem + kind + extension));
  return [
    ...patterns.filter(isGlob).flatMap((glob) => namesMatching(glob, stem, extensions)),
    ...folders.flatMap((folder) => bases.map((base) => posix.join(folder, base))),
  ];
}

/** The likeliest come first, and each is worked out only when it is wanted. `stem` is a name that no file has. */
export function* placesFor(cwd: string, search: Search, stem: string): Generator<Place> {
  const given = search.patterns.map((pattern) => posix.normalize(pattern.replaceAll('\\', '/')));
  const patterns = given.filter((pattern) => !pattern.startsWith('!'));
  const isLeftOut = matcherOf(
    given.flatMap((each) => (each.startsWith('!') ? [each.slice(1), `${each.slice(1)}/**`] : [])),
  );
  const names = namesBelow(cwd).filter((name) => !isLeftOut(name));
  const { byGlob, byFolder } = patternMatchers(patterns);
  const isExact = Boolean(search.known?.length || search.takes);
  const isWanted = (name: string): boolean =>
    isExact || patterns.length === 0 || byGlob(name) || byFolder(name);
  const models = modelsIn(cwd, names, { ...search, patterns });
  const extensions = search.takes && names.includes('tsconfig.json') ? ['.ts', '.js'] : ['.js', '.ts'];

  const like = (model: string): { file: string; model?: string }[] =>
    namesLike(model, stem).map((file) => ({ file, model: join(cwd, model) }));
  const candidates = [
    ...models.filter(isWanted).flatMap(like),
    ...guessedNames(patterns, stem, extensions).map((file) => ({ file, model: undefined })),
  ];
  const tried = new Set<string>();
  for (const { file, model } of candidates) {
    if (tried.has(file) || search.takes?.(file) === false || search.skips?.test(file)) continue;
    tried.add(file);
    yield { file, isModule: search.needsImport ?? isModuleAt(join(cwd, file), model) };
  }
}
