// The runners that can run many test files in one process. `run` runs the files in the order of their names.
const support = require('../../../support');

const { NODE_MAJOR, NO_ISOLATION, fromMatrix, inNode, vitestArgs } = support;

const BY_NAME = `sequence: { sequencer: class {
  shard = async (files) => files;
  sort = async (files) => files.toSorted((a, b) => a.moduleId.localeCompare(b.moduleId));
} },`;

const vitest = (name, settings, more) => ({
  name,
  head: "import { it } from 'vitest';",
  files: { 'vitest.config.js': inNode({ test: `fileParallelism: false, ${BY_NAME} ${settings}` }) },
  run: (project, files) => project.node(vitestArgs(project, files)),
  onlyOn: 20,
  ...more,
});

const RUNNERS = [
  { name: 'Mocha', run: (project, files) => project.node(support.mochaArgs(project, files)) },
  {
    name: 'Jasmine',
    run: (project, files) => project.node(support.jasmineArgs(project, ['--random=false', ...files])),
    onlyOn: 20,
  },
  {
    name: 'node:test',
    head: "import { it } from 'node:test';",
    run: (project, files) => project.node(support.nodeTestArgs([NO_ISOLATION, ...files])),
    onlyOn: 24,
  },
  {
    name: 'Bun',
    head: "import { it } from 'bun:test';",
    run: (project, files) =>
      support.runBinary(project, support.bunTestArgs(files.map((file) => `./${file}`))),
    onlyOn: 20,
  },
  vitest('Vitest 4 without isolation', 'isolate: false'),
  vitest('Vitest 3 without isolation', 'isolate: false', { links: () => fromMatrix(['vitest'], 'vitest-3') }),
  vitest('Vitest 5 without isolation', 'isolate: false', { links: support.vitest5, onlyOn: 24 }),
  vitest('Vitest 5 with vmThreads', "pool: 'vmThreads'", { links: support.vitest5, onlyOn: 24 }),
];

module.exports = RUNNERS.filter(({ onlyOn = NODE_MAJOR }) => onlyOn === NODE_MAJOR);
