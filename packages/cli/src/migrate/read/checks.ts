// Liveseam compares a mock with the real module, and other tools do not. This finds the options that turn those checks
// off, wherever the files do not show that they would pass.
import type { NodePath } from '@babel/core';
import { leave } from '../conversion';
import type { Options } from '../edit/editor';
import type { Module } from '../project/modules';
import { seemsAlias } from '../project/settings';
import type { SourceFile } from './source-file';
import { inner, keyOfMember, valueOf } from './syntax';

export interface Shape {
  /** Those that can be seen. */
  keys: string[];
  /** It has no others, but for the real module's. */
  isKnown: boolean;
  /** It spreads the real module. */
  hasReal: boolean;
}

export const UNKNOWN_SHAPE: Shape = { keys: [], isKnown: false, hasReal: false };

/** Of the value that stands for a module's exports. */
export function shapeOf(given: NodePath, isReal: (path: NodePath) => boolean = () => false): Shape {
  const value = valueOf(given);
  if (isReal(value)) return { keys: [], isKnown: true, hasReal: true };
  if (!value.isObjectExpression())
    return {
      ...UNKNOWN_SHAPE,
      isKnown: value === inner(given) && (value.isFunction() || value.isClass() || value.isLiteral()),
    };
  const parts = value.get('properties').map((member): Shape => {
    if (member.isSpreadElement())
      return isReal(valueOf(member.get('argument')))
        ? shapeOf(member.get('argument'), isReal)
        : UNKNOWN_SHAPE;
    const key = keyOfMember(member.node);
    return key === undefined ? UNKNOWN_SHAPE : { keys: [key], isKnown: true, hasReal: false };
  });
  return {
    keys: parts.flatMap(({ keys }) => keys),
    // A variable's object may get more keys.
    isKnown: value === inner(given) && parts.every(({ isKnown }) => isKnown),
    hasReal: parts.some(({ hasReal }) => hasReal),
  };
}

function namesOfBuiltin(key: string): string[] | undefined {
  // Loading some built-ins prints a warning.
  if (/^node:(punycode|sys|wasi|sqlite|_)/.test(key)) return undefined;
  const exports = process.getBuiltinModule(key);
  return exports && ['default', ...Object.keys(exports)];
}

function mayHaveExtraKeys(
  { modules }: SourceFile,
  module: Module,
  { keys, isKnown, hasReal }: Shape,
): boolean {
  const own = keys.filter((key) => !key.startsWith('_'));
  if (isKnown && own.every((key) => key === 'default') && (own.length === 0 || module.kind !== 'file'))
    return own.length > 0 && module.kind !== 'builtin';
  const manifest = module.folder === undefined ? undefined : modules.manifestIn(module.folder);
  if (manifest)
    return (
      manifest.type === 'module' || 'exports' in manifest || 'module' in manifest || !('main' in manifest)
    );
  const outline = modules.outlineOf(module);
  if (module.kind === 'missing' || outline?.isEsModule === false || module.key.endsWith('.json'))
    return false;
  const names = module.kind === 'builtin' ? namesOfBuiltin(module.key) : outline?.exports;
  // The whole object then stands for the default export, and may have any key.
  if (names?.includes('default') && isKnown && !hasReal && !own.includes('default')) return false;
  return !names || !isKnown || own.some((key) => !names.includes(key));
}

function mayLackExports({ modules }: SourceFile, module: Module, { keys, hasReal }: Shape): boolean {
  const outline = modules.outlineOf(module);
  const names = outline?.isEsModule ? outline.exports : undefined;
  return !hasReal && (!names || names.some((name) => name !== 'default' && !keys.includes(name)));
}

/** `lacking`: what the old tool did about an export that the mock leaves out. */
export function optionsForShape(
  file: SourceFile,
  module: Module,
  shape: Shape,
  lacking: 'undefined' | 'error' | 'real',
): Options {
  return {
    ...(mayHaveExtraKeys(file, module, shape) && { check: 'false' }),
    ...(lacking === 'undefined' && mayLackExports(file, module, shape) && { strict: 'false' }),
  };
}

/** For a tool that mocks a module whether or not it exists. */
export function optionsForAbsence({ kind, key }: Module, from: string): Options {
  return kind === 'missing' || (kind === 'unknown' && !seemsAlias(key, from)) ? { virtual: 'true' } : {};
}

export const hasPlainDefault = ({ keys }: Shape): boolean =>
  keys.includes('default') && !keys.includes('__esModule');

/** For a tool that hands the object to `require` as it is. There `default` is a key like any other. */
export function checkDefaultKey({ modules }: SourceFile, module: Module, shape: Shape): void {
  if (!hasPlainDefault(shape) || (shape.keys.length === 1 && modules.isOnlyEsModule(module))) return;
  leave(
    'its "default" key would become the default export. If that is meant, add __esModule: true and run this again',
  );
}
