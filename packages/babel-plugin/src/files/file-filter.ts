// Applies the `include` and `exclude` options. Tools spell the same path in different ways on Windows, so this compares
// ids and not paths.
import type * as Globs from '@liveseam/babel-plugin/globs';
import { idOfPath, type Options, type Pattern, withForwardSlashes } from '@liveseam/protocol';

// Saved as this file loads, because it also runs beside tests, which may spy on `fs` and `path`.
const { existsSync } = process.getBuiltinModule('node:fs');
const systemPath: Paths = { ...process.getBuiltinModule('node:path') };

type Paths = Pick<typeof import('node:path'), 'sep' | 'isAbsolute' | 'relative' | 'resolve'>;

/** Returns the reason why a file is not compiled, or undefined if it is. */
export type FileFilter = (file: string) => string | undefined;

/** The folder that the patterns of each option are relative to. */
type Roots = Record<'include' | 'exclude', string>;

type Matcher = (id: string) => boolean;

export const IN_PACKAGE = 'it is in node_modules, and the "include" option does not name it';
const EXCLUDED = 'the "exclude" option names it';

const mentionsPackages = (pattern: Pattern): boolean => String(pattern).includes('node_modules');

const fromRoot = (root: string, id: string, path: Paths): string =>
  withForwardSlashes(path.relative(root, id), path);

function globMatcherFor(pattern: string, root: string, path: Paths): Matcher {
  const { globMatcher } = require('@liveseam/babel-plugin/globs') as typeof Globs;
  const isAbsolute = path.isAbsolute(pattern);
  const matches = globMatcher(withForwardSlashes(idOfPath(pattern, path), path));
  // Also match from the last `node_modules/` on, so that one glob works for nested, hoisted and pnpm installs.
  return (id) =>
    matches(isAbsolute ? id : fromRoot(root, id, path)) ||
    matches(id.slice(Math.max(0, id.lastIndexOf('node_modules/'))));
}

function matcherFor(pattern: Pattern, root: string, path: Paths): Matcher {
  if (typeof pattern !== 'string') return (id) => id.search(pattern) >= 0;
  const named = idOfPath(path.resolve(root, pattern), path);
  const name = withForwardSlashes(pattern, path).replace(/\/$/, '');
  const packageFolder = `/${mentionsPackages(pattern) ? '' : 'node_modules/'}${name}/`;
  const matchesGlob = /[*?{[]/.test(pattern) ? globMatcherFor(pattern, root, path) : () => false;
  return (id) => `${id}/`.startsWith(`${named}/`) || id.includes(packageFolder) || matchesGlob(id);
}

/** Whether any of the patterns names a file. */
export function createMatcher(patterns: Pattern | Pattern[], root: string, path = systemPath): Matcher {
  const matchers = [patterns].flat().map((each) => matcherFor(each, root, path));
  return (file) => matchers.some((matches) => matches(idOfPath(file, path)));
}

export function createFileFilter(
  { include = [], exclude }: Options,
  root: string | Roots,
  path = systemPath,
): FileFilter {
  const roots = typeof root === 'string' ? { include: root, exclude: root } : root;
  const namesPackage = (pattern: Pattern): boolean =>
    mentionsPackages(pattern) ||
    (typeof pattern === 'string' &&
      /^(@[\w.-]+\/)?\w[\w.-]*$/.test(pattern) &&
      !existsSync(path.resolve(roots.include, pattern)));

  const includes = [include].flat();
  const excludes = [exclude ?? []].flat();
  const ofProject = includes.filter((pattern) => !namesPackage(pattern));
  const isIncludedPackage = createMatcher(includes.filter(namesPackage), roots.include, path);
  const isIncluded = createMatcher(ofProject, roots.include, path);
  const isExcluded = createMatcher(excludes, roots.exclude, path);
  // A package that `include` names is compiled even though `exclude` names `node_modules`.
  const specificExcludes = excludes.filter((pattern) => !mentionsPackages(pattern));
  const isExcludedPackage = createMatcher(specificExcludes, roots.exclude, path);
  // `exclude: ['src/legacy']` must not switch on every package. Only an empty list, or one that mentions
  // `node_modules`, replaces the default of excluding them.
  const excludesPackages = exclude === undefined || (excludes.length > 0 && !excludes.some(mentionsPackages));

  return (file) => {
    const id = idOfPath(file, path);
    const inPackage = fromRoot(roots.include, id, path).split('/').includes('node_modules');
    if (inPackage && isIncludedPackage(id)) return isExcludedPackage(id) ? EXCLUDED : undefined;
    if (isExcluded(id)) return EXCLUDED;
    if (inPackage && excludesPackages) return IN_PACKAGE;
    if (ofProject.length > 0 && !isIncluded(id)) return 'the "include" option does not name it';
    return undefined;
  };
}
