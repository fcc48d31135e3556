// What proxyquire and esmock have in common: a fresh copy of a target, with an object of mocks.
import type { NodePath } from '@babel/core';
import { type Conversion, leave, plan } from '../conversion';
import type { Options } from '../edit/editor';
import type { Module } from '../project/modules';
import { optionsForAbsence, optionsForShape, type Shape, shapeOf, UNKNOWN_SHAPE } from '../read/checks';
import type { SourceFile } from '../read/source-file';
import { inner, keyOfMember, specifierOf, valueOf, valueOfMember } from '../read/syntax';
import type { Use } from '../read/tools';

export interface Stub {
  /** Undefined for those that cannot be seen: a spread, a computed key, or what a variable's object gets later. */
  specifier: string | undefined;
  module: Module;
  shape: Shape;
  /** Its property in the object of mocks. */
  member?: NodePath;
}

const UNSEEN: Stub = { specifier: undefined, module: { kind: 'unknown', key: '' }, shape: UNKNOWN_SHAPE };

/** `from` is the file from which the paths resolve, if it is known. */
export function readStubs({ modules, path }: SourceFile, given: NodePath, from: string | undefined): Stub[] {
  const value = valueOf(given);
  if (!value.isObjectExpression()) return [UNSEEN];
  const stubs = value.get('properties').map((member): Stub => {
    if (member.isSpreadElement()) return UNSEEN;
    const specifier = keyOfMember(member.node) ?? specifierOf(member.get('key') as NodePath);
    const origin = from ?? (specifier?.startsWith('.') ? undefined : path);
    const module =
      specifier === undefined || origin === undefined ? UNSEEN.module : modules.resolve(specifier, origin);
    return { specifier, module, member, shape: shapeOf(valueOfMember(member)) };
  });
  return value === inner(given) ? stubs : [...stubs, UNSEEN];
}

export function optionsForStubs(file: SourceFile, stubs: Stub[], lacking: 'undefined' | 'real'): Options {
  return Object.assign(
    {},
    ...stubs.map(({ module, shape }) => optionsForShape(file, module, shape, lacking)),
  ) as Options;
}

/** A module that cannot be looked for may not exist. */
export const optionsForAbsentStubs = (file: SourceFile, stubs: Stub[]): Options =>
  Object.assign(
    {},
    ...stubs.map(({ module }) =>
      module === UNSEEN.module ? { virtual: 'true' } : optionsForAbsence(module, file.path),
    ),
  ) as Options;

export function targetOf(file: SourceFile, path: NodePath): Module | undefined {
  const specifier = specifierOf(path);
  return specifier === undefined ? undefined : file.modules.resolve(specifier, file.path);
}

/** These tools load packages again for a global mock, and we do not. One that no project file meets is for a package. */
export function checkGlobalStubs({ modules }: SourceFile, target: Module | undefined, stubs: Stub[]): void {
  if (target?.kind !== 'file') return;
  const isForPackage = ({ module }: Stub): boolean =>
    /^(package|builtin)$/.test(module.kind) && !modules.mayLeadTo(target.key, target.key, module);
  const stub = stubs.find(isForPackage);
  if (stub)
    leave(
      `only a package can load "${stub.specifier}" here. Name that package in the option "include", and convert it by hand`,
    );
}

/** For a use of a library that is none of its known calls. */
export const planUnknownUse = (
  library: string,
  { path, member, call }: Use,
  ties: unknown[] = [],
): Conversion =>
  plan({ path, name: member ? `${library}.${member}` : library, ties }, () =>
    leave(call ? 'Liveseam has no such call' : 'it is passed on as a value, so its calls cannot be followed'),
  );
