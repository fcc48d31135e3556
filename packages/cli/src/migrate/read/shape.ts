// Liveseam compares a mock with the real module, and other tools do not. This reads which keys a mock has, and finds
// the options that turn a check off, only where that check would fail.
import type { NodePath } from '@babel/core';
import { calledName } from '@liveseam/babel-plugin/nodes';
import { keyOf } from '../../config/find-values';
import type { Options } from '../edit/editor';
import type { Module } from '../project/locate';
import { exportNamesOf } from '../project/modules';
import type { OutlinedLoad } from '../project/outline';
import { isFunctionValue, usesOf, valueOf } from './syntax';

export interface Shape {
  /** Those that can be seen. */
  keys: string[];
  /** It has no others, but for the real module's. */
  isKnown: boolean;
  /** It spreads the real module. */
  hasReal?: boolean;
}

export const UNKNOWN_SHAPE: Shape = { keys: [], isKnown: false };

/** Of the value that stands for a module's exports. */
export function shapeOf(given: NodePath, isReal: (path: NodePath) => boolean = () => false): Shape {
  const value = valueOf(given);
  if (isReal(value)) return { keys: [], isKnown: true, hasReal: true };
  const callback = /\.hoisted$/.test(calledName(value.node)) && (value.get('arguments.0') as NodePath);
  if (callback && callback.isArrowFunctionExpression()) return shapeOf(callback.get('body'));
  // A factory may add keys to a variable of its own before it returns that.
  const factory = value.getFunctionParent();
  const uses = factory ? usesOf(value).filter(({ path }) => path.getFunctionParent() === factory) : [];
  if (uses.length > 1) return UNKNOWN_SHAPE;
  if (!value.isObjectExpression())
    return { keys: [], isKnown: isFunctionValue(value) || value.isLiteral() || value.isArrayExpression() };
  const parts = value.get('properties').map((member): Shape => {
    if (member.isSpreadElement()) return shapeOf(member.get('argument'), isReal);
    const key = keyOf(member.node);
    return key === undefined ? UNKNOWN_SHAPE : { keys: [key], isKnown: true };
  });
  return {
    keys: parts.flatMap(({ keys }) => keys),
    isKnown: parts.every(({ isKnown }) => isKnown),
    hasReal: parts.some(({ hasReal }) => hasReal),
  };
}

/** `check: false`, if the mock has a key that the real module lacks. `kind` is how the module loads. */
export function optionForExtraKeys(module: Module, kind: 'import' | 'require', shape: Shape): Options {
  const real = exportNamesOf(module, kind);
  if (real ? !real.complete : module.kind !== 'unknown') return {};
  // Without a `default` key the whole object stands for a default export, and may have any key.
  const hasDefault = shape.hasReal || shape.keys.includes('default') || !shape.isKnown;
  if (!hasDefault && real?.names.includes('default')) return {};
  const isExtra = (key: string): boolean => !key.startsWith('_') && !real?.names.includes(key);
  return !shape.isKnown || shape.keys.some(isExtra) ? { check: 'false' } : {};
}

/** `strict: false`, if one of these loads may read an export that the mock leaves out. */
export function optionForMissingKeys(module: Module, shape: Shape, loads: OutlinedLoad[]): Options {
  const real = exportNamesOf(module, 'import');
  const realNames = real?.complete ? real.names : undefined;
  const keys = [...shape.keys, ...(shape.hasReal ? (realNames ?? []) : [])];
  if (shape.hasReal && !realNames) return {};
  const isMissing = (name: string): boolean => {
    if (name === '*') return realNames?.some(isMissing) ?? true;
    return !keys.includes(name) && (name !== 'default' || keys.includes('__esModule'));
  };
  const mayBeRead =
    (module.kind === 'unknown' && loads.length > 0) || loads.some(({ reads }) => reads.some(isMissing));
  return mayBeRead ? { strict: 'false' } : {};
}
