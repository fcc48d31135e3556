const { sourceAt } = require('./support/source');

const { flagsForBabel } = sourceAt('compiler/src/connection/start-options.ts')();

test("Babel's thread gets the flags that decide how modules resolve, and no preload of the tests", () => {
  const execArgv = [
    '--import',
    'liveseam/register',
    '-r',
    './set-up.cjs',
    '--conditions=dev',
    '--inspect',
    '--test',
  ];
  const flags = flagsForBabel(execArgv, '--max-old-space-size=512 --preserve-symlinks --import=tsx -C "a b"');
  expect(flags).toEqual(['--preserve-symlinks', '-C', 'a b', '--conditions', 'dev']);
});

test("it gets Yarn's preloads, also from a quoted Windows path", () => {
  const options =
    '--require "C:\\\\my shop\\\\.pnp.cjs" --experimental-loader file:///C:/my%20shop/.pnp.loader.mjs';
  expect(flagsForBabel([], options)).toEqual([
    '--require',
    'C:\\my shop\\.pnp.cjs',
    '--experimental-loader',
    'file:///C:/my%20shop/.pnp.loader.mjs',
  ]);
});
