// Vite's optimizer bundles a package into an ES module. If the package is CommonJS, that module has only a default
// export, and Vite adapts each import of it that it sees in a file. So the bundle tells nothing of the package's
// exports, and must be loaded by such an import.
import { folderOf, isFileId, remember } from '@liveseam/protocol';

// Taken now, before a test can spy on it.
const { existsSync } = process.getBuiltinModule('node:fs');

const folders = new Map<string, boolean>();

export const isPrebundled = (id: string): boolean =>
  isFileId(id) && remember(folders, folderOf(id), () => existsSync(`${folderOf(id)}/_metadata.json`));
