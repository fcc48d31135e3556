// Vitest in Node. Vite runs the ES modules, and Node's own loader runs CommonJS and built-ins.
import type { Host } from '../host';
import { builtinId } from './files';
import { createNodeHost, type NodeParts } from './node';
import { viteHost } from './vite';
import { known } from './vite-server';

const { sep } = process.getBuiltinModule('node:path');

/** Ids are Vite's, which have forward slashes on Windows too. */
const viteId = (id: string): string => id.split(sep).join('/');

export function createViteNodeHost(parts: NodeParts): Host {
  const node = createNodeHost(parts);
  const exportsOf: Required<Host>['exportsOf'] = (id) => viteHost.exportsOf(id) ?? node.exportsOf!(id);
  const isRunByVite = (id: string): boolean =>
    Boolean(known.outlines.get(id)) || !/^node:|\/node_modules\/|\.cjs$/.test(id);

  function checkRequirable(id: string): void {
    if (!isRunByVite(id) || exportsOf(id)?.format === 'commonjs') return;
    const problem = `${id} is an ES module that Vite runs, so it cannot be required.`;
    throw Object.assign(new Error(problem), { code: 'ERR_REQUIRE_ESM' });
  }

  return {
    ...node,
    ...viteHost,
    // Vitest lets an import of a name that does not exist give undefined.
    checksImportedNames: false,
    heedsEsModuleFlag: true,
    urlOf: undefined,
    checkVirtual: undefined,
    checkFresh() {},
    exportsOf,
    outlineOf: (id, force) =>
      viteHost.outlineOf(id) ?? (id.endsWith('.cjs') ? node.outlineOf!(id, force) : undefined),
    // What Vitest gives for an import is a plain object or a proxy.
    isNamespace: undefined,

    place(info) {
      if (!info.module) return viteHost.place(info);
      const { file, context } = node.place({ ...info, test: false });
      return { file: viteId(file), context };
    },
    resolve(specifier, from, kind) {
      if (kind === 'import') return builtinId(specifier) ?? viteHost.resolve(specifier, from);
      return viteId(node.resolve(specifier, from, kind));
    },
    refresh(id) {
      node.refresh(id);
      viteHost.refresh();
    },
    kindFor: (id) => (!isRunByVite(id) && exportsOf(id)?.format === 'commonjs' ? 'require' : 'import'),
    requireIn(context, id, shared) {
      if (context.fresh?.target === id) checkRequirable(id);
      return node.requireIn(context, id, shared);
    },
    requireReal(id) {
      checkRequirable(id);
      return node.requireReal(id);
    },
  };
}
