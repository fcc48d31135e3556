// Tells ES modules from CommonJS by the exports that the host gave, and finds the object that holds a binding.
import { type ExportName, isObject, remember } from '@liveseam/protocol';
import { host } from '../host/current';
import { type Bag, hasMember, isFlaggedEsModule } from '../support/values';
import { noteChangeByPatch } from './changes';
import { importerBehind } from './importers';
import type { Link } from './records';

/** The module namespaces that we have met. Each has a function that gives its id, if that can tell its format. */
const namespaces = new WeakMap<object, (() => string | undefined) | undefined>();
const builtins = new Set<unknown>();
const forwarding = new WeakSet<object>();
const open = new WeakMap<object, boolean>();
const followed = new WeakSet<object>();

/** Whether this is a module namespace object that we have met. */
export const isNamespace = (value: unknown): value is Bag => namespaces.has(value as object);

export function noteNamespace(namespace: unknown, idOf?: () => string | undefined): void {
  if (namespaces.get(namespace as object) || host().system.isImportedAsItIs(namespace)) return;
  namespaces.set(namespace as object, idOf);
}

/**
 * Whether every export can be redefined. Some compilers export through non-configurable getters, and all of them
 * re-export that way.
 */
export const hasOpenExports = (exports: object): boolean =>
  Object.getOwnPropertyNames(exports).every(
    (key) => key === '__esModule' || Object.getOwnPropertyDescriptor(exports, key)?.configurable,
  );

/**
 * Whether patches can be written to a namespace. That is so for Vitest's, which are ordinary objects, unless the module
 * is CommonJS without the `__esModule` flag.
 */
export function isOpenNamespace(namespace: unknown): boolean {
  if (!isNamespace(namespace) || !Object.isExtensible(namespace)) return false;
  const isEsModule = (): boolean =>
    holderOf(namespace) === namespace || Object.hasOwn(namespace, '__esModule');
  return remember(open, namespace, () => hasOpenExports(namespace) && isEsModule());
}

/** Whether these are the exports of a built-in that compiled code has loaded. */
export const isBuiltinExports = (value: unknown): boolean => builtins.has(value);
export const loadedBuiltins = (): unknown[] => [...builtins];

export function noteIfBuiltin(specifier: string): void {
  for (const each of host().system.builtinsAt(specifier)) builtins.add(each);
}

/** Whether we made this object, with getters that only keep its values live. They are shown as plain values. */
export const onlyForwards = (object: object): boolean => forwarding.has(object);
export const noteOnlyForwards = (object: object): void => void forwarding.add(object);

export const isFollowed = (exports: object): boolean => followed.has(exports);

/** A native import copies the exports of CommonJS once. After this, compiled importers read them on each use. */
export function noteFollowed(exports: object): void {
  followed.add(exports);
  noteChangeByPatch();
}

/** The key of the binding that stands for a CommonJS module's whole `module.exports`. */
export const WHOLE = Symbol('whole');

/** Patches are kept by holder and key, so every way to reach a binding must arrive at the same pair. */
export interface Binding {
  holder: object;
  key: PropertyKey;
}

const wrapped = new WeakMap<object, object>();

const NOT_NAMED = /^(default|module\.exports|__esModule)$/;

/**
 * Whether a namespace only wraps its default export, so that `ns.x` and `ns.default.x` are one binding. That is so for
 * CommonJS, for built-ins, and for an ES module that repeats all its exports on its default. If the values do not
 * settle it, the file's format does.
 */
function standsForDefault(namespace: Bag, whole: Bag): boolean {
  const names = Object.getOwnPropertyNames(namespace);
  const named = names.filter((key) => !NOT_NAMED.test(key));
  if (isBuiltinExports(whole) || importerBehind(whole) || names.includes('module.exports')) return true;
  if (!named.every((key) => key in whole)) return false;
  if (named.length > 0 && named.every((key) => Object.is(namespace[key], whole[key]))) return true;
  const id = namespaces.get(namespace)?.();
  return id === undefined || host().inspector.exportsOf(id)?.format !== 'module';
}

/** The CommonJS exports that a namespace wraps, or the namespace itself if it is a true ES module. */
function wrappedBy(namespace: Bag): object {
  if (importerBehind(namespace)) return namespace;
  try {
    return remember(wrapped, namespace, () => {
      const whole = 'default' in namespace ? namespace.default : undefined;
      return isObject(whole) && standsForDefault(namespace, whole) ? whole : namespace;
    });
  } catch {
    // The module is in a cycle and has not run yet, so reading its exports throws.
    return namespace;
  }
}

/**
 * What a native import gives for CommonJS exports. Unlike Babel, Node ignores the `__esModule` flag, so `default` is
 * always the whole of the exports.
 */
export function asNativeImport(exports: unknown): unknown {
  if (host().loader.heedsEsModuleFlag || isNamespace(exports) || !isFlaggedEsModule(exports)) return exports;
  const namespace = Object.create(null) as Bag;
  for (const key of Object.keys(exports as Bag).filter((each) => each !== 'default')) {
    Object.defineProperty(namespace, key, { get: () => (exports as Bag)[key], enumerable: true });
  }
  namespace.default = exports;
  noteNamespace(namespace);
  return namespace;
}

/** The object on which a module's bindings live: its CommonJS exports, or its namespace. */
export const holderOf = (exports: unknown): unknown => (isNamespace(exports) ? wrappedBy(exports) : exports);

export const isCommonJs = (exports: unknown): boolean =>
  isNamespace(exports) ? wrappedBy(exports) !== exports : !isFlaggedEsModule(exports);

function meansWholeModule(exports: unknown, name: ExportName, syntax: Link['syntax']): boolean {
  return name === null || (name === 'default' && syntax === 'import' && isCommonJs(exports));
}

export function bindingIn(exports: unknown, name: ExportName, syntax: Link['syntax']): Binding | undefined {
  const holder = holderOf(exports);
  return isObject(holder)
    ? { holder, key: meansWholeModule(exports, name, syntax) ? WHOLE : name! }
    : undefined;
}

export function valueIn(exports: unknown, name: ExportName, syntax: Link['syntax']): unknown {
  if (meansWholeModule(exports, name, syntax)) return holderOf(exports);
  const holder = holderOf(exports) as Bag;
  return (isFollowed(holder) ? holder : (exports as Bag | undefined))?.[name!];
}

export function hasExport(exports: unknown, name: string, syntax: Link['syntax']): boolean {
  return meansWholeModule(exports, name, syntax) || (isObject(exports) && hasMember(exports, name));
}

const ours = new WeakMap<object, { link: Link; currentExports(): unknown }>();

export function noteOurNamespace(namespace: object, link: Link, currentExports: () => unknown): void {
  ours.set(namespace, { link, currentExports });
}

export const isOurNamespace = (value: unknown): boolean => ours.has(value as object);

export const linkBehind = (namespace: object): Link | undefined => ours.get(namespace)?.link;

/** The exports that a namespace shows now: a mock's, or the real module's. */
export const currentExportsOf = (namespace: unknown): unknown =>
  ours.get(namespace as object)?.currentExports();
