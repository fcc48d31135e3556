// Node 20 has no way to watch what `require` of an ES module goes on to import, so we read its text.
// Finding too much, in a comment say, only adds an input.
import {
  createRequire,
  dirname,
  fileURLToPath,
  isBuiltin,
  pathToFileURL,
  readText,
  realPathOf,
} from '../../project/builtins';
import { isOurs, packageFolderOf } from '../../project/project';
import { noteLinks } from './links';
import { findInstalled, isChosen, noteChosen, notePackage, packageNameIn } from './packages';
import { notePath } from './reads';

const SPECIFIER = /\b(?:from|import|require\s*\()\s*(['"])([^'"\n]+)\1/g;
const ES_SYNTAX = /(?:^|[;}])\s*(?:import\s*[\w{*'"]|export\s*[\w{*])/m;

const scanned = new Set<string>();

export const hasEsSyntax = (file: string): boolean => ES_SYNTAX.test(readText(file) ?? '');

function locate(specifier: string, importer: string): string | undefined {
  try {
    if (/^(\.|\/|file:)/.test(specifier)) return fileURLToPath(new URL(specifier, pathToFileURL(importer)));
    return createRequire(importer).resolve(specifier);
  } catch {
    return undefined;
  }
}

export function noteEsImports(file: string): void {
  if (scanned.has(file) || isOurs(file)) return;
  scanned.add(file);
  const installed = packageFolderOf(file);
  if (installed) notePackage(installed);
  if (installed && !isChosen(installed)) return;
  notePath('content', file);
  const text = readText(file) ?? '';
  for (const [, , specifier = ''] of text.matchAll(SPECIFIER)) {
    if (isBuiltin(specifier)) continue;
    const target = locate(specifier, file);
    const real = target && (realPathOf(target) ?? target);
    if (real) noteLinks(specifier, dirname(file), real);
    const chosen = real && !installed && packageFolderOf(real);
    if (chosen) noteChosen(chosen);
    if (real) noteEsImports(real);
    // A package that has only an `import` entry does not resolve as `require` would.
    const name = packageNameIn(specifier);
    const folder = !target && name && findInstalled(name, dirname(file));
    if (folder) notePackage(folder);
  }
}
