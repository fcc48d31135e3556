// Runtimes besides Node, each with its own runner and compiler. Their projects have no Babel config.
const { readdirSync } = require('node:fs');
const { join } = require('node:path');
const { bunTestArgs, denoTestArgs, manifestForDeno, runBinary } = require('../support');
const { CASES } = require('./features');
const { SET_UP, runnerWith } = require('./parts');
const { TIME_LIMIT } = require('./run-cases');

// The Node that starts them makes no difference.
const common = { matrixOnly: true, onlyOn: [20], isQuiet: true };

const running =
  (argsFor, ...args) =>
  (project, files, env) =>
    runBinary(project, argsFor([...args, '--preload', SET_UP, ...files.map((file) => `./${file}`)]), {
      env,
      timeout: TIME_LIMIT,
    });

const bun = {
  ...common,
  name: 'Bun',
  column: 'Bun',
  runner: runnerWith("import { test } from 'bun:test';", 'test(name, body, 60_000)'),
  run: running(bunTestArgs),
  // As under Mocha, a package has one instance for all files.
  unsupported: { 'inside-packages': 'LIVESEAM_UNUSED_MOCK' },
  seeds: [7, 20_000_003],
};

module.exports = [
  bun,
  {
    ...common,
    name: 'Deno',
    column: 'Deno',
    runner: runnerWith('', 'Deno.test(name, body)'),
    files: {
      'package.json': manifestForDeno('react', ...readdirSync(join(CASES, 'installed'))),
      'deno.json': { compilerOptions: { jsx: 'react-jsx' } },
    },
    run: running(denoTestArgs, '--no-check', '--parallel'),
    // Deno follows the imports of all test files before any preload runs.
    unsupported: { virtual: 'not a dependency' },
  },
];
