// The packages of the Jest that is running. A project may not see them, and may have others of the same name.
import { createRequire } from 'node:module';

/** A `require` as one of Jest's packages has it. Undefined if that package has not loaded in this process. */
export function requireInside(name: string): NodeJS.Require | undefined {
  const entry = `/${name}/build/index.js`;
  const file = Object.keys(require.cache).find((each) => each.replaceAll('\\', '/').endsWith(entry));
  return file === undefined ? undefined : createRequire(file);
}
