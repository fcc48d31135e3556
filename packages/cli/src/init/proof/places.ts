// Where the throw-away test may stand, and under what name. The best model is a test that the project already has.
import { readFileSync, statSync } from 'node:fs';
import { extname, join, posix } from 'node:path';
import { matcherOf, namesBelow } from '../files';
import { firstExisting, foldersUpFrom, readManifest } from '../project';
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
  /(^|[/._-])(e2e|cypress|browser|fixtures?|__fixtures__|__mocks__|helpers?|support|setup|examples?|dist|build|types?|test-d|bench)([/._-]|$)/i;

const FOLDERS = ['test', 'src', '__tests__', 'tests', 'src/__tests__', 'spec', '.'];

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
  const matches = matcherOf([posix.normalize(glob)]);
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

function modelsIn(cwd: string, names: string[], { patterns, known, takes }: Search): string[] {
  const isLikely = (name: string): boolean => NAMED_AS_TEST.test(name) || IN_TEST_FOLDER.test(name);
  const asGlob = (pattern: string): string => posix.normalize(pattern.replaceAll('\\', '/'));
  const byGlob = matcherOf(patterns.map(asGlob));
  const byFolder = matcherOf(patterns.map((each) => posix.join(asGlob(each), '**')));
  const isPackage = (name: string): boolean => name.endsWith('/package.json');
  const packages = names.filter(isPackage).map((name) => name.slice(0, -'package.json'.length));
  const rankOf = (name: string): number =>
    (byGlob(name) ? 0 : byFolder(name) ? 8 : 16) +
    (NOT_A_UNIT_TEST.test(name) ? 4 : 0) +
    (packages.some((folder) => name.startsWith(folder)) ? 2 : 0) +
    (NAMED_AS_TEST.test(name) ? 0 : 1);
  const found =
    known ?? names.filter((name) => CODE.test(name) && (takes?.(name) ?? (byGlob(name) || isLikely(name))));
  return found
    .filter((name) => CODE.test(name) && statSync(join(cwd, name), { throwIfNoEntry: false })?.isFile())
    .map((name) => ({ name, rank: rankOf(name) }))
    .sort((a, b) => a.rank - b.rank)
    .map(({ name }) => name);
}

/** The likeliest come first. `stem` is a name that no file has. */
export function placesFor(cwd: string, search: Search, stem: string): Place[] {
  const names = namesBelow(cwd);
  const patterns = search.patterns.filter((pattern) => !/^(-|\d+$)|[$`]/.test(pattern));
  // One model of each kind, so that a next try differs from the last.
  const kinds = new Map<string, string>();
  for (const model of modelsIn(cwd, names, { ...search, patterns })) {
    const kind = model.split('/', 2).slice(0, -1) + extname(model);
    if (!kinds.has(kind)) kinds.set(kind, model);
  }
  const modelled = [...kinds.values()]
    .slice(0, 3)
    .flatMap((model) => namesLike(model, stem).map((file) => ({ file, model: join(cwd, model) })));

  const extensions = search.takes && names.includes('tsconfig.json') ? ['.ts', '.js'] : ['.js', '.ts'];
  const isGlob = (pattern: string): boolean => /[*{]/.test(pattern);
  const folders = [...patterns.filter((each) => !isGlob(each) && !CODE.test(each)), '.'];
  const guessed = [
    ...patterns.filter(isGlob).flatMap((glob) => namesMatching(glob, stem, extensions)),
    ...folders.flatMap((root) =>
      (root === '.' ? FOLDERS : ['.', ...FOLDERS]).flatMap((folder) =>
        extensions.flatMap((extension) =>
          ['.test', '.spec', '-test', '.e2e-spec'].map((kind) =>
            posix.join(root, folder, stem + kind + extension),
          ),
        ),
      ),
    ),
  ].map((file) => ({ file, model: undefined }));

  return [...modelled, ...guessed]
    .filter(({ file }, index, all) => all.findIndex((each) => each.file === file) === index)
    .filter(({ file }) => search.takes?.(file) !== false)
    .map(({ file, model }) => ({ file, isModule: isModuleAt(join(cwd, file), model) }));
}
