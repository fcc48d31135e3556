// Loads the packages of the Jest that is running. They may not resolve from the project, or another version may.
import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import { attempt } from '@liveseam/protocol';

/**
 * A `require` that resolves from inside one of Jest's packages. Undefined if that package has not loaded in this
 * process.
 */
export function requireInside(name: string): NodeJS.Require | undefined {
  const folder = `/${name}/build/`;
  const file = Object.keys(require.cache).find((each) => each.replaceAll('\\', '/').includes(folder));
  return file === undefined ? undefined : createRequire(file);
}

/**
 * The exports of @jest/core. A tool such as CRACO reads the config before it starts Jest, so if none is running, those
 * of the project's own Jest are taken. Undefined if there is neither.
 */
export function jestCore(): unknown {
  const running = requireInside('@jest/core');
  return attempt(() => (running ? running('@jest/core') : createRequire(resolve('package.json'))('jest')));
}
