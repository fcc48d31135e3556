// Reads modules from the disk, and describes each in the format in which it will run, which a require hook may change.
import { hasHookFor, watchFile } from '@liveseam/commonjs/internals';
import { createFileInspector, loadCompiler, pathOf } from '@liveseam/node-system';
import { isFileId, isPackage, type Outline, remember } from '@liveseam/protocol';
import type { Inspector } from '@liveseam/runtime';
import { connectedHooks } from './connection';

const files = createFileInspector();
const converted = new WeakMap<Outline, Outline>();

/** A TypeScript require hook, as in ts-node or tsx, makes CommonJS of each file that is not an ES module to Node. */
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
    // `node --watch` must rerun when this file changes, even if it never loads because it is mocked or broken.
    if (isFileId(id)) watchFile(pathOf(id));
    return files.exportsOf(id);
  },
  outlineOf(id, force) {
    const outline = files.outlineOf(id, force);
    const isConverted = outline?.format === 'module' && isConvertedByHook(id);
    return isConverted ? remember(converted, outline, () => asCommonJs(outline)) : outline;
  },
  // Without the hooks there is no box, so nothing could be done about an export named `then`.
  mayBeThenable: (id) => connectedHooks() !== undefined && files.mayBeThenable(id),
};
