// The packages of the Jest that is running. A project may not see them, and may have others of the same name.
import { createRequire } from 'node:module';
import { resolve } from 'node:path';

/** A `require` as one of Jest's packages has it. Undefined if that package has not loaded in this process. */
export function requireInside(name: string): NodeJS.Require | undefined {
  const folder = `/${name}/build/`;
  const file = Object.keys(require.cache).find((each) => each.replaceAll('\\', '/').includes(folder));
  return file === undefined ? undefined : createRequire(file);
}

/** A tool such as CRACO reads the config before it starts the project's Jest. Undefined if there is none. */
export function jestCore(): unknown {
  const running = requireInside('@jest/core');
  try {
    return running ? running('@jest/core') : createRequire(resolve('package.json'))('jest');
  } catch {
    return undefined;
  }
}
