// `spyOn` and `replace`.
import { attempt, isObject, quote } from '@liveseam/protocol';
import { host } from '../host/current';
import { isRestored } from '../lifetimes/restore';
import { isRunning } from '../lifetimes/scope';
import { locate, realValueAt } from '../lookups/locate';
import { behindView } from '../lookups/views';
import { exportsBehind } from '../mocks/answers';
import { notePatchUsed } from '../mocks/plan-copies';
import { mockOf } from '../mocks/registry';
import { importerBehind } from '../modules/importers';
import { idOf, realLink } from '../modules/links';
import {
  type Binding,
  hasExport,
  holderOf,
  isBuiltinExports,
  isNamespace,
  linkBehind,
} from '../modules/shape';
import { addRestorablePatch, dropDisplaced } from '../patches/add-patch';
import { callThrough } from '../patches/call-through';
import { behindSpy, isRealKey, onlyCallsThrough } from '../patches/spied-function';
import { type Patch, patchedValue, realValue, writeBelow } from '../patches/stacks';
import { failure, suggest } from '../support/errors';
import { createFieldTable } from '../support/field-table';
import type { Mock, Replacement } from '../support/public-types';
import {
  type AnyFunction,
  type Bag,
  define,
  DISPOSE,
  findDescriptor,
  hasMember,
  isFlaggedEsModule,
  prototypesOf,
} from '../support/values';
import { checkModuleIsCompiled, checkObjectIsCompiled } from './check-compiled';
import { findInternal } from './internals';

/** What is to be patched. `isModule`: lookups read the binding. `real` gives its value without patches. */
interface Subject {
  binding: Binding;
  isModule: boolean;
  real(receiver?: unknown): unknown;
}

function missing(call: string, name: PropertyKey, object: object, what: string): Error {
  const names = [object, ...prototypesOf(object)].flatMap((each) => Object.getOwnPropertyNames(each));
  return failure('UNKNOWN_EXPORT', `${call}() found no ${quote(name)} in ${what}.${suggest(name, names)}`);
}

function findSubject(call: string, given: unknown, name: PropertyKey): Subject {
  if (!isObject(given))
    throw failure('BAD_ARGUMENT', `${call}() takes an object and a name, but got ${String(given)}.`);
  const internal = findInternal(given, name);
  if (internal && 'exports' in internal) return findSubject(call, internal.exports, internal.name);
  if (internal) return { binding: internal.lookup.binding, isModule: true, real: () => internal.lookup.real };
  // To patch a static of a spied class, or a member of a view, patch the real object behind it.
  const object = (isRealKey(given, name) ? behindSpy(given) : behindView(given)) as Bag;
  const compiled = importerBehind(object);
  const isModule = compiled && (compiled.kind === 'import' || isFlaggedEsModule(object));
  const link = linkBehind(object) ?? (isModule ? realLink(compiled, object) : undefined);
  if (link && typeof name === 'string') {
    const at = locate(link, name);
    const remedy = 'Patch one of its exports, or mock it.';
    if (at.name === null) throw failure('CANNOT_PATCH', `${quote(name)} is a whole module. ${remedy}`);
    const isListed = hasExport(at.exports, at.name, at.link.syntax);
    const exists = isListed || hasExport(holderOf(at.exports), at.name, 'require');
    const what = `${mockOf(link) ? 'the mock of ' : ''}${quote(link.specifier ?? idOf(link) ?? compiled?.file)}`;
    if (!exists || !at.binding) throw missing(call, name, Object(exportsBehind(link)) as object, what);
    checkModuleIsCompiled(call, at);
    // A native namespace of CommonJS lists only the names that Node's lexer found. The others are on the exports.
    const source = isListed ? at : { ...at, exports: holderOf(at.exports) };
    return { binding: at.binding, isModule: true, real: () => realValueAt(source) };
  }

  if (!link) checkObjectIsCompiled(call, object, name);
  // A test may need a global or an environment variable that this machine does not have.
  if (!hasMember(object, name) && !host().system.isEnvironment(object) && object !== globalThis)
    throw missing(call, name, object, 'the object');
  const binding = { holder: object, key: name };
  const isFrozenExport = !!compiled && Object.isFrozen(object) && typeof object[name] === 'function';
  return {
    binding,
    isModule: isBuiltinExports(object) || isNamespace(object) || isFlaggedEsModule(object) || isFrozenExport,
    real: (receiver = object) => realValue(binding, () => Reflect.get(object, name, receiver), receiver),
  };
}

/** Maps each spy of `spyOn` to the function that was there before any spy. */
const madeFrom = createFieldTable<AnyFunction>();

type PatchAccess = { below(): unknown; isOver(): boolean; onCall?(): void };

/**
 * The spy calls `below()`, which may be an earlier spy. Once its patch `isOver`, it ignores its implementation and
 * calls the real function, because code may have kept a reference to it.
 */
function spyOnFunction(first: AnyFunction, real: unknown, { below, isOver, onCall }: PatchAccess): Mock {
  // Forward properties to the original function, and not to the previous spy. Otherwise repeated spies would form a
  // chain that slows each read and is never freed.
  const model = madeFrom.get(first) ?? first;
  const spy = callThrough(model, {
    current: () => (!isOver() ? below() : typeof real === 'function' ? real : model),
    survivesReset: isOver,
    onCall,
    watchImplementation: () => (isOver() ? undefined : isOver),
  });
  madeFrom.set(spy, model);
  return spy;
}

export function spyOn(object: unknown, name: PropertyKey, access?: 'get' | 'set'): Mock {
  const { binding, isModule, real } = findSubject('spyOn', object, name);
  dropDisplaced(binding);
  const below = (receiver?: unknown): unknown =>
    patchedValue(binding, false, () => real(receiver), patch, receiver);
  let patch: Patch | undefined = undefined;
  let spy: Mock;

  const isAccessor = !isModule && findDescriptor(binding.holder, name)?.get;
  // A getter on a prototype may throw without an instance.
  const isGetter = isAccessor && !attempt(() => typeof real() === 'function');
  const side = access ?? (isGetter ? 'get' : undefined);
  if (side === 'get') {
    spy = callThrough(function (this: unknown) {
      return below(this);
    });
  } else if (side === 'set' && !isModule) {
    spy = callThrough(function (this: unknown, value) {
      writeBelow(binding, this, value, patch);
    });
  } else {
    const current = below();
    if (side !== undefined)
      throw failure('BAD_ARGUMENT', `spyOn()'s third argument is "get", or "set" for an object's accessor.`);
    if (typeof current !== 'function') {
      const problem = `Cannot spy on ${quote(name)}: it is ${typeof current}, not a function.`;
      throw failure('BAD_ARGUMENT', `${problem} Use replace() for a value.`);
    }
    const isOver = (): boolean => patch !== undefined && (isRestored(patch) || !isRunning(patch.scope));
    // In CommonJS, `db.query()` reads the spy straight from the exports, so no lookup sees that use.
    const onCall = importerBehind(binding.holder) && ((): void => notePatchUsed(binding));
    spy = spyOnFunction(current as AnyFunction, real(), { below, isOver, onCall });
  }

  const fields = { [side ?? 'value']: spy, passesOn: () => onlyCallsThrough(spy) };
  patch = addRestorablePatch(binding, fields, isModule);
  const { restore } = patch;
  const mockRestore = (): void => {
    spy.mockReset();
    restore();
  };
  define(spy, 'mockRestore', mockRestore);
  define(spy, DISPOSE, mockRestore);
  return spy;
}

export function replace(object: unknown, name: PropertyKey, value: unknown): Replacement {
  const { binding, isModule } = findSubject('replace', object, name);
  const { restore } = addRestorablePatch(binding, { value }, isModule);
  if (host().system.isEnvironment(object)) host().runner.noteVariablePatched?.(String(name));
  return { restore, [DISPOSE]: restore };
}
