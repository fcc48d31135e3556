// Makes every read of an import, and of the module's own exports, a lookup.
import { literal, member } from './build';
import { type Compilation, lookupOf } from './compilation';
import type { Reference, References } from './find-references';
import type { Binding, ModuleTables } from './read-module';
import { type Lookup, rewriteReference } from './rewrite-reference';
import { isRunner } from './test-runners';

/** Inside a class, its name is a binding of its own, which a spy on the export does not replace. */
function isOwnClassName(path: Reference): boolean {
  const { name } = path.node;
  return path.findParent((outer) => outer.isClass() && outer.node.id?.name === name) !== null;
}

export function readsOf({ program }: Compilation, references: References, local: string): Reference[] {
  const topLevel = program.scope.getBinding(local);
  return (references.reads.get(local) ?? []).filter(
    (path) => path.scope.getBinding(local) === topLevel && !isOwnClassName(path),
  );
}

function lookupFor(
  compilation: Compilation,
  local: string,
  { source, name }: Binding,
  native: boolean,
): Lookup {
  const variable = lookupOf(compilation, local);
  if (!native) return { variable };
  const pinned: Lookup = { variable, through: 'at' };
  if (!source) return pinned;
  if (source.step === undefined) return { ...pinned, early: [source.namespace, literal(name)] };
  return { ...pinned, value: name === null ? source.namespace : member(source.namespace, name) };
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
    const paths = readsOf(compilation, references, local).filter(
      // `export default run` is where the export gets its value.
      (path) =>
        binding.name !== 'default' || binding.source || path.parent.type !== 'ExportDefaultDeclaration',
    );
    if (paths.length === 0) continue;
    read.set(local, binding);
    if (binding.source) binding.source.linked = true;
    const lookup = lookupFor(compilation, local, binding, native);
    for (const path of paths) rewriteReference(compilation, path, lookup);
  }
  return read;
}
