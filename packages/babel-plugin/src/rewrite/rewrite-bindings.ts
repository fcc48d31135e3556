// Turns each read of an ES import, and of the module's own exports, into a lookup.
import type { types as t } from '@babel/core';
import { group } from '../collections';
import { callRuntime, type Compilation, declareLookup, importerOf } from '../compilation';
import { member, swap, toNode } from '../nodes';
import {
  type MemberRead,
  memberReadFrom,
  readsToLookUp,
  type Reference,
  referencesTo,
} from '../read/find-references';
import type { FileTables } from '../read/read-file';
import { type Binding, exportOf, type Source } from '../read/read-module';
import { isRunner } from '../read/specifiers';
import { type Lookup, rewriteReference } from './rewrite-reference';

/** The link of an import, or without a source, the file's link to itself. */
export const linkOf = (compilation: Compilation, source?: Source): t.Expression =>
  source?.link ?? member(importerOf(compilation), 'self');

/** The runtime call that makes a binding's lookup. With `members`, the lookup serves only those reads. */
export function makeLookup(
  compilation: Compilation,
  binding: Binding,
  members: MemberRead[] = [],
): t.Expression {
  const target = [linkOf(compilation, binding.source), binding.name];
  if (members.length === 0) return callRuntime(compilation, 'lookup', ...target);
  const uses = group(members, ({ name }) => [name]);
  const isCalled = (name: string): boolean => uses.get(name)!.some(({ isMethod }) => isMethod);
  const read = [...uses.keys()].filter((name) => !isCalled(name));
  const called = [...uses.keys()].filter(isCalled);
  return callRuntime(compilation, 'member', ...target, read, ...(called.length > 0 ? [called] : []));
}

/** The member in `imported.name`. */
const memberOfImport = ({ source }: Binding, read: Reference): MemberRead | undefined =>
  source && !(read.parent as t.MemberExpression).computed ? memberReadFrom(read) : undefined;

/**
 * Reads with the same key share a lookup. Each member of an `import *` has its own, so that a spy on one does not
 * slow the others. A named import is rarely a namespace, so all its members share one. The leading digit keeps these
 * keys apart from the user's names, and the length keeps `a$b.c` apart from `a.b$c`.
 */
function lookupKey(local: string, binding: Binding, read: Reference): string {
  const taken = memberOfImport(binding, read);
  if (!taken) return local;
  return binding.name === null ? `${local.length}$${local}$${taken.name}` : `1_${local}`;
}

/** How code that stays an ES module reaches a lookup. In an import cycle, its functions can run before its header. */
function nativeAccess({ source, name }: Binding): Omit<Lookup, 'variable'> {
  if (!source) return { through: 'at' };
  if (source.step === undefined) return { through: 'at', early: [source.namespace, toNode(name)] };
  return { through: 'at', value: exportOf(source, name) };
}

/**
 * Vite turns an import into a property of the module's exports, so under Vitest a test can assign to an import of an
 * automock. A deferred import must allow the same. A native namespace throws, as a native import does.
 *
 *   roll = fake  →  _ls_ns1.roll = fake
 */
function rewriteAssignments({ source, name }: Binding, writes: Reference[]): void {
  if (source?.step === undefined || name === null) return;
  for (const path of writes) {
    const property = path.findParent((outer) => !outer.isAssignmentPattern())!.node;
    if (property.type === 'ObjectProperty') property.shorthand = false;
    swap(path, exportOf(source, name));
  }
}

export function rewriteBindings(
  compilation: Compilation,
  { bindings, references, format }: FileTables,
): void {
  const { scope } = compilation.program;
  for (const [local, binding] of bindings) {
    const { source, name } = binding;
    if (source && isRunner(source.specifier)) continue;
    if (format === 'module') rewriteAssignments(binding, referencesTo(references.writes, local, scope));
    // The `run` in `export default run` gives the export its real value, so it stays as it is.
    const reads = readsToLookUp(references, local, scope).filter(
      ({ parent }) => name !== 'default' || source || parent.type !== 'ExportDefaultDeclaration',
    );
    if (source && reads.length > 0) source.linked = true;
    const access = format === 'module' ? nativeAccess(binding) : {};
    for (const [key, paths] of group(reads, (read) => [lookupKey(local, binding, read)])) {
      const members = paths.flatMap((path) => memberOfImport(binding, path) ?? []);
      const variable = declareLookup(compilation, key, makeLookup(compilation, binding, members));
      for (const path of paths) rewriteReference(compilation, path, { variable, ...access });
    }
  }
}
