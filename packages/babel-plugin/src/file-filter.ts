// Imports no Babel: the loader asks this on warm runs too.
import { existsSync } from 'node:fs';
import { isAbsolute, relative, resolve, sep } from 'node:path';
import type picomatch from 'picomatch';
import type { Options, Pattern } from './options';

/** Gives the reason why a file is not compiled, or nothing if it is. */
export type FileFilter = (file: string) => string | undefined;
type Matcher = (file: string) => boolean;

const slashed = (path: string): string => path.split(sep).join('/');
const mentionsPackages = (pattern: Pattern): boolean => String(pattern).includes('node_modules');
const isGlob = (pattern: string): boolean => /[*?{[]/.test(pattern);

function namesPackage(pattern: Pattern, root: string): boolean {
  if (mentionsPackages(pattern)) return true;
  return (
    typeof pattern === 'string' &&
    /^(@[\w.-]+\/)?\w[\w.-]*$/.test(pattern) &&
    !existsSync(resolve(root, pattern))
  );
}

function matcher(pattern: Pattern, root: string): Matcher {
  if (typeof pattern !== 'string') return (file) => slashed(file).search(pattern) >= 0;
  const path = resolve(root, pattern);
  const packageFolder = `/${mentionsPackages(pattern) ? '' : 'node_modules/'}${pattern.replace(/\/$/, '')}/`;
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- loaded only for those who use globs
  const glob = isGlob(pattern) && (require('picomatch') as typeof picomatch)(slashed(pattern), { dot: true });
  return (file) => {
    if (file === path || file.startsWith(path + sep) || slashed(file).includes(packageFolder)) return true;
    if (!glob) return false;
    // From each node_modules on as well, so that one glob serves nested, hoisted and pnpm installs.
    const inPackage = slashed(file).slice(Math.max(0, slashed(file).lastIndexOf('node_modules/')));
    return glob(slashed(isAbsolute(pattern) ? file : relative(root, file))) || glob(inPackage);
  };
}

export function createFileFilter({ include = [], exclude }: Options, root: string): FileFilter {
  const includes = [include].flat();
  const excludes = [exclude ?? []].flat();
  const matchers = (patterns: Pattern[]): Matcher[] => patterns.map((pattern) => matcher(pattern, root));
  const packages = matchers(includes.filter((pattern) => namesPackage(pattern, root)));
  const project = matchers(includes.filter((pattern) => !namesPackage(pattern, root)));
  const excluded = matchers(excludes);
  // Excluding one folder must not switch on every package; an empty list, or one about packages, does.
  const excludesPackages = exclude === undefined || (excludes.length > 0 && !excludes.some(mentionsPackages));

  return (file) => {
    const matches = (match: Matcher): boolean => match(file);
    const inPackage = relative(root, file).split(sep).includes('node_modules');
    if (inPackage && packages.some(matches)) {
      const barred = excludes.some((pattern, index) => !mentionsPackages(pattern) && excluded[index]!(file));
      return barred ? 'the "exclude" option names it' : undefined;
    }
    if (excluded.some(matches)) return 'the "exclude" option names it';
    if (inPackage && excludesPackages)
      return 'it is in node_modules, and the "include" option does not name it';
    if (project.length > 0 && !project.some(matches)) return 'the "include" option does not name it';
    return undefined;
  };
}
