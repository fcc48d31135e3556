// Applies the `include` and `exclude` options. Callers spell paths in their own ways, so ids are compared.
import type * as Globs from '@liveseam/babel-plugin/globs';
import { idOfPath, type Options, type Pattern, withForwardSlashes } from '@liveseam/protocol';

// Taken now, before a test can spy on them.
const { existsSync } = process.getBuiltinModule('node:fs');
const systemPath: Paths = { ...process.getBuiltinModule('node:path') };

type Paths = Pick<typeof import('node:path'), 'sep' | 'isAbsolute' | 'relative' | 'resolve'>;

/** Gives the reason why a file is not compiled, or nothing if it is. */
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
  // From each node_modules on as well, so that one glob serves nested, hoisted and pnpm installs.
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
export function createMatcher(patterns: Pattern | Pattern[], root: string): (file: string) => boolean {
  const matchers = [patterns].flat().map((each) => matcherFor(each, root, systemPath));
  return (file) => matchers.some((matches) => matches(idOfPath(file, systemPath)));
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
  const matchers = (patterns: Pattern[], folder = roots.include): Matcher[] =>
    patterns.map((each) => matcherFor(each, folder, path));

  const includes = [include].flat();
  const excludes = [exclude ?? []].flat();
  const packages = matchers(includes.filter(namesPackage));
  const project = matchers(includes.filter((pattern) => !namesPackage(pattern)));
  const excluded = matchers(excludes, roots.exclude);
  // Excluding one folder must not switch on every package; an empty list, or one about packages, does.
  const excludesPackages = exclude === undefined || (excludes.length > 0 && !excludes.some(mentionsPackages));

  return (file) => {
    const id = idOfPath(file, path);
    const matches = (matcher: Matcher): boolean => matcher(id);
    const inPackage = fromRoot(roots.include, id, path).split('/').includes('node_modules');
    if (inPackage && packages.some(matches)) {
      const isBarred = excludes.some(
        (pattern, index) => !mentionsPackages(pattern) && matches(excluded[index]!),
      );
      return isBarred ? EXCLUDED : undefined;
    }
    if (excluded.some(matches)) return EXCLUDED;
    if (inPackage && excludesPackages) return IN_PACKAGE;
    if (project.length > 0 && !project.some(matches)) return 'the "include" option does not name it';
    return undefined;
  };
}
