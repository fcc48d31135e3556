// Tells the user when a call cannot apply in full because Liveseam did not compile a file. Such a file has no lookups,
// so a patch on its exports misses the calls inside it.
import { isObject } from '@liveseam/protocol';
import { host } from '../host/current';
import type { Location } from '../lookups/locate';
import { importerBehind, wasAnythingCompiled } from '../modules/importers';
import { idOf } from '../modules/links';
import { holderOf, isNamespace } from '../modules/shape';
import { failure } from '../support/errors';
import { type Bag, ownValue } from '../support/values';

const checked = new WeakSet<object>();

/** A plugin that is switched off leaves no trace in a file, so every remedy must mention that possibility. */
const IF_OFF = `If Liveseam's plugin is in a config already, it may be off: set NODE_ENV=test, or give it { enabled: true }.`;

const remedy = (): string => `${host().setUp.remedy()} ${IF_OFF}`;

export function notCompiled(call: string): Error {
  const obstacle = host().setUp.obstacle();
  if (obstacle !== undefined) return failure('UNSUPPORTED', `${call}() cannot apply. ${obstacle}`);
  const problem = `${call}() was called in a file that Liveseam did not compile, so it cannot apply.`;
  return failure('NOT_COMPILED', `${problem} ${remedy()}`);
}

function warnIfOverlooked(call: string, exports: unknown, idOfExports: () => string | undefined): void {
  if (!isObject(exports) || checked.has(exports)) return;
  if (importerBehind(exports) || importerBehind(holderOf(exports))) return;
  const { setUp, system } = host();
  const file = setUp.overlookedFile(holderOf(exports) as object, idOfExports());
  if (file !== undefined && setUp.obstacle() !== undefined) throw notCompiled(call);
  checked.add(exports);
  if (file === undefined) return;
  const problem = `${call}() does not reach the calls inside ${file}, which Liveseam did not compile.`;
  system.warn(failure('NOT_COMPILED', `${problem} ${remedy()}`).message);
}

export function checkModuleIsCompiled(call: string, { mock, exports, link }: Location): void {
  if (!mock) warnIfOverlooked(call, exports, () => idOf(link));
}

/** For an object that no lookup has handed out. It may be any object, or the exports of an uncompiled module. */
export function checkObjectIsCompiled(call: string, object: Bag, name: PropertyKey): void {
  if (importerBehind(object)) return;
  const own = Object.getOwnPropertyDescriptor(object, name);
  // Compilers and bundlers export through non-configurable getters, which cannot be patched without a lookup.
  const isFixedExport = own?.get !== undefined && !own.configurable && own.enumerable && !own.set;
  const isUnknownNamespace = host().system.isNamespace(object) && !isNamespace(object);
  if (isUnknownNamespace || (isFixedExport && !wasAnythingCompiled())) throw notCompiled(call);
  warnIfOverlooked(call, object, () => undefined);
  // For `import *`, a compiler copies the exports of CommonJS, and keeps the real ones as the default.
  const whole = ownValue(object, 'default');
  if (isObject(whole) && name in whole) warnIfOverlooked(call, whole, () => undefined);
}
