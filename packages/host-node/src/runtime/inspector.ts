// Reads modules from the disk, and tells of each as it will run.
import { hasHookFor, watchFile } from '@liveseam/commonjs/internals';
import { createFileInspector, loadCompiler, pathOf } from '@liveseam/node-system';
import { isFileId, isPackage, type Outline, remember } from '@liveseam/protocol';
import type { Inspector } from '@liveseam/runtime';
import { connectedHooks } from './connection';

const files = createFileInspector();
const converted = new WeakMap<Outline, Outline>();

/** A require hook for TypeScript, such as ts-node's or tsx's, makes CommonJS wherever Node expects no ES module. */
const isConvertedByHook = (id: string): boolean =>
  hasHookFor('.ts') && !isPackage(id) && loadCompiler().formatOf(pathOf(id)) !== 'module';

const asCommonJs = (outline: Outline): Outline => ({
  ...outline,
  format: 'commonjs',
  dependencies: outline.dependencies.map((each) => ({ ...each, kind: 'require' })),
});

export const inspector: Inspector = {
  ...files,
  exportsOf(id) {
    // A result depends on this file even if Node never loads it: it may be mocked, or have a syntax error.
    if (isFileId(id)) watchFile(pathOf(id));
    return files.exportsOf(id);
  },
  outlineOf(id, force) {
    const outline = files.outlineOf(id, force);
    const isConverted = outline?.format === 'module' && isConvertedByHook(id);
    return isConverted ? remember(converted, outline, () => asCommonJs(outline)) : outline;
  },
  // Only the hooks can load a module past its `then`.
  mayBeThenable: (id) => connectedHooks() !== undefined && files.mayBeThenable(id),
};
