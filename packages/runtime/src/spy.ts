// `spyOn` and `replace`.
import { quote } from '@liveseam/protocol';
import { failure, suggest } from './errors';
import { host } from './host';
import { importers } from './importer';
import { realLink } from './link';
import { exportsBehind, locate, realValueAt } from './locate';
import { namespaceLinks, viewed } from './namespace';
import { addPatch, type Patch, patchedValue, realValue, writeBelow } from './patches';
import { isScoped } from './scope';
import { notCompiled } from './set-up';
import { type Binding, builtins, hasExport, holderOf, isNamespace } from './shape';
import type { Mock, Replacement } from './types';
import {
  type AnyFunction,
  type Bag,
  define,
  DISPOSE,
  findDescriptor,
  isEnvironment,
  isFlaggedEsModule,
  isObject,
} from './values';

interface Subject {
  binding: Binding;
  isModule: boolean;
  real(receiver?: unknown): unknown;
}

function missing(call: string, name: PropertyKey, object: object, what: string): Error {
  const names = new Set<string>();
  for (let each: object | null = object; each; each = Object.getPrototypeOf(each)) {
    if (each === object || Object.getPrototypeOf(each))
      for (const key of Object.getOwnPropertyNames(each)) names.add(key);
  }
  return failure('UNKNOWN_EXPORT', `${call}() found no ${quote(name)} in ${what}.${suggest(name, names)}`);
}

function findSubject(call: string, given: unknown, name: PropertyKey): Subject {
  if (!isObject(given))
    throw failure('BAD_ARGUMENT', `${call}() takes an object and a name, but got ${String(given)}.`);
  const object = (viewed.get(given) ?? given) as Bag;
  const compiled = importers.get(object);
  if (host.isNamespace?.(object) && !isNamespace(object) && !compiled) throw notCompiled(call);

  const isModule = compiled && (compiled.kind === 'import' || isFlaggedEsModule(object));
  const link = namespaceLinks.get(object) ?? (isModule ? realLink(compiled, object) : undefined);
  if (link && typeof name === 'string') {
    const at = locate(link, name);
    if (at.name === null)
      throw failure(
        'CANNOT_PATCH',
        `${quote(name)} is a whole module. Patch one of its exports, or mock it.`,
      );
    const exists =
      hasExport(at.exports, at.name, at.link.syntax) || hasExport(holderOf(at.exports), at.name, 'require');
    const what = `${link.mock ? 'the mock of ' : ''}${quote(link.specifier ?? link.id ?? compiled?.file)}`;
    if (!exists || !at.binding) throw missing(call, name, Object(exportsBehind(link)) as object, what);
    const unlisted = { ...at, exports: holderOf(at.exports) };
    return {
      binding: at.binding,
      isModule: true,
      real: () => realValueAt(hasExport(at.exports, at.name!, at.link.syntax) ? at : unlisted),
    };
  }

  // A test may need a global or an environment variable that this machine does not have.
  if (!(name in object) && !isEnvironment(object) && object !== globalThis)
    throw missing(call, name, object, 'the object');
  const binding = { holder: object, key: name };
  return {
    binding,
    isModule: builtins.has(object) || isNamespace(object) || isFlaggedEsModule(object),
    real: (receiver = object) => realValue(binding, () => Reflect.get(object, name, receiver), receiver),
  };
}

/** What the runner's own "restore all mocks" undoes. */
const restorable = new Set<Patch>();
let listening = false;

function apply({ binding, isModule }: Subject, fields: Pick<Patch, 'value' | 'get' | 'set'>): Patch {
  const patch = addPatch(binding, { ...fields, onRemove: (removed) => restorable.delete(removed) }, isModule);
  if (isScoped(patch.scope) || !host.onRestoreAll) return patch;
  restorable.add(patch);
  if (!listening) {
    host.onRestoreAll(() => {
      listening = false;
      for (const each of [...restorable].reverse()) each.restore();
    });
  }
  listening = true;
  return patch;
}

/** A mock function that does what `current()` does, also with `new`, and has the real one's statics. */
export function callThrough(real: AnyFunction, current: () => unknown = () => real): Mock {
  const spy = host.fn(function (this: unknown, ...args) {
    const target = current() as AnyFunction;
    const isNew = real.prototype !== undefined && this instanceof spy;
    if (!isNew || !/^class\b|\[native code\]/.test(Function.prototype.toString.call(target)))
      return target.apply(this, args);
    // A class cannot be applied to the `this` that the mock made, so its own instance takes that one's place.
    const instance: unknown = Reflect.construct(
      target,
      args,
      Object.getPrototypeOf(this) === real.prototype ? target : this!.constructor,
    );
    for (const list of [spy.mock.instances, spy.mock.contexts])
      if (list.includes(this)) list[list.lastIndexOf(this)] = instance;
    return instance;
  });
  if (real.prototype) spy.prototype = real.prototype;
  for (const key of ['name', 'length'] as const) define(spy, key, real[key], false);
  // util.promisify would find the real function's own promise version, and go past the spy.
  define(spy, Symbol.for('nodejs.util.promisify.custom'), undefined, false);
  return Object.setPrototypeOf(spy, real) as Mock;
}

function holdsFunction({ real }: Subject): boolean {
  try {
    return typeof real() === 'function';
  } catch {
    // A getter on a prototype may need an instance.
    return false;
  }
}

export function spyOn(object: unknown, name: PropertyKey, access?: 'get' | 'set'): Mock {
  const subject = findSubject('spyOn', object, name);
  const { binding, real } = subject;
  const below = (receiver?: unknown): unknown =>
    patchedValue(binding, false, () => real(receiver), patch, receiver);
  let patch: Patch | undefined;
  let spy: Mock;

  const isGetter = !subject.isModule && findDescriptor(binding.holder, name)?.get && !holdsFunction(subject);
  if (access === 'get' || (access === undefined && isGetter)) {
    spy = host.fn(function (this: unknown) {
      return below(this);
    });
    patch = apply(subject, { get: spy });
  } else if (access === 'set' && !subject.isModule) {
    spy = host.fn(function (this: unknown, value) {
      writeBelow(binding, this, value, patch);
    });
    patch = apply(subject, { set: spy });
  } else {
    const current = below();
    if (access !== undefined)
      throw failure('BAD_ARGUMENT', `spyOn()'s third argument is "get", or "set" for an object's accessor.`);
    if (typeof current !== 'function') {
      throw failure(
        'BAD_ARGUMENT',
        `Cannot spy on ${quote(name)}: it is ${typeof current}, not a function. Use replace() for a value.`,
      );
    }
    spy = callThrough(current as AnyFunction, () => below());
    patch = apply(subject, { value: spy });
  }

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
  const { restore } = apply(findSubject('replace', object, name), { value });
  return { restore, [DISPOSE]: restore };
}
