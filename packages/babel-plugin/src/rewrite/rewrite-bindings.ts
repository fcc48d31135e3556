// Makes every read of an import, and of the module's own exports, a lookup.
import { remember } from '@liveseam/protocol';
import { type Compilation, lookupOf } from '../compilation';
import { keyOf, literal, member, outermost, swap } from '../nodes';
import { isWritten, type Reference, type References } from '../read/find-references';
import type { Binding, ModuleTables } from '../read/read-module';
import { isRunner } from '../read/test-runners';
import { type Lookup, rewriteReference } from './rewrite-reference';

/**
 * Inside a class, its name is a binding of its own, which private members and `instanceof` rely on. So a spy on the
 * export is only asked where the class makes an instance of itself.
 */
export function isOwnClassName(path: Reference): boolean {
  const { name } = path.node;
  if (outermost(path).key === 'callee') return false;
  return path.findParent((outer) => outer.isClass() && outer.node.id?.name === name) !== null;
}

export function readsOf({ program }: Compilation, references: References, local: string): Reference[] {
  const topLevel = program.scope.getBinding(local);
  return (references.reads.get(local) ?? []).filter(
    (path) => path.scope.getBinding(local) === topLevel && !isOwnClassName(path),
  );
}

/** For `ns` in `ns.name`, unless that is written to. */
function memberTaken({ parent, parentPath }: Reference): { name: string; isCalled: boolean } | undefined {
  if (parent.type !== 'MemberExpression' || parent.computed || isWritten(parentPath)) return undefined;
  const { key, parent: outer } = outermost(parentPath);
  const name = keyOf(parent);
  const isCalled = key === 'tag' || (key === 'callee' && outer.type !== 'NewExpression');
  return name === undefined ? undefined : { name, isCalled };
}

/**
 * Each member of `import *` has a lookup of its own, so that a spy on one does not slow the others. Few other imports
 * turn out to be a namespace, so their members share one. No name of the user's starts with a digit, and the length
 * keeps `a$b.c` apart from `a.b$c`.
 */
const keyForMember = (local: string, { name }: Binding, key: string): string =>
  name === null ? `${local.length}$${local}$${key}` : `1_${local}`;

function lookupFor(
  compilation: Compilation,
  local: string,
  { source, name }: Binding,
  native: boolean,
): Lookup {
  const variable = lookupOf(compilation, local);
  if (!native) return { variable };
  const guarded: Lookup = { variable, through: 'at' };
  if (!source) return guarded;
  if (source.step === undefined) return { ...guarded, early: [source.namespace, literal(name)] };
  return { ...guarded, value: name === null ? source.namespace : member(source.namespace, name) };
}

/**
 * Vite turns an import into a property of the module's exports, so under Vitest a test can assign to an import of an
 * automock. An import that waits for mocks must allow the same. A native namespace throws, as a native import does.
 *
 *   roll = fake  →  _ls_ns1.roll = fake
 */
function rewriteAssignments(
  { program }: Compilation,
  references: References,
  local: string,
  { source, name }: Binding,
): void {
  if (source?.step === undefined || name === null) return;
  for (const path of references.writes.get(local) ?? []) {
    if (path.scope.getBinding(local) !== program.scope.getBinding(local)) continue;
    const property = path.findParent((outer) => !outer.isAssignmentPattern())!.node;
    if (property.type === 'ObjectProperty') property.shorthand = false;
    swap(path, member(source.namespace, name));
  }
}

/** Gives the bindings that are read somewhere. `native`: the output keeps ES module syntax. */
export function rewriteBindings(
  compilation: Compilation,
  tables: ModuleTables,
  references: References,
  native: boolean,
): Map<string, Binding> {
  const read = new Map<string, Binding>();
  for (const [local, binding] of tables.bindings) {
    if (binding.source && isRunner(binding.source.specifier)) continue;
    if (native) rewriteAssignments(compilation, references, local, binding);
    const paths = readsOf(compilation, references, local).filter(
      // `export default run` is where the export gets its value.
      (path) =>
        binding.name !== 'default' || binding.source || path.parent.type !== 'ExportDefaultDeclaration',
    );
    if (binding.source && paths.length > 0) binding.source.linked = true;
    for (const path of paths) {
      const taken = binding.source && memberTaken(path);
      const key = taken ? keyForMember(local, binding, taken.name) : local;
      const { members } = remember(read, key, () => ({ ...binding, members: taken && new Map() }));
      if (taken) members!.set(taken.name, taken.isCalled || members!.get(taken.name) === true);
      rewriteReference(compilation, path, lookupFor(compilation, key, binding, native));
    }
  }
  return read;
}
