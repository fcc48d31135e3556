import { resolveFilename } from '@liveseam/commonjs/internals';
import { idOfFile, idOfUrl, pathOf } from '@liveseam/node-system';

// Taken now, before a test can spy on it.
const { resolve } = process.getBuiltinModule('node:path');

/** The id of the file that a runner means by this path or URL, which may be relative, a link, or lack its extension. */
export function idOfRunnersPath(path: string): string {
  const absolute = resolve(pathOf(idOfUrl(path)));
  try {
    return idOfFile(resolveFilename(absolute));
  } catch {
    return idOfFile(absolute);
  }
}
