// Vitest counts the statements, functions and branches of the compiled code, and keeps those that map to the source.
// @also-on node-24
const { basename } = require('node:path');
const {
  createProject,
  expectSuccess,
  fromMatrix,
  fromNode22,
  inNode,
  vitest5,
  vitestArgs,
} = require('../../support');

const FILES = {
  'src/rate.ts': `export const rate = (n: number): number => (n > 9 ? 2 : 1);\n`,
  'src/tickets.js': `import { rate } from './rate.ts';
const PREFIX = 'T';
let count = 0;
var spare;
class Counter {
  next = () => ++count;
}
function unused() {
  [count, spare] = [spare ?? 0, count];
}
export const nextTicket = () => PREFIX + new Counter().next() * rate(count);
`,
  'src/line.js': 'export const a = () => 1; export const b = () => a();',
  'src/legacy.cjs': `const os = require('node:os');
exports.end = () => os.EOL;
exports.pick = (n) => (n ? exports.end() : 2);
exports.pick(1);
`,
  'tickets.test.js': `import { expect, test } from 'vitest';
import './src/legacy.cjs';
import './src/line.js';
import { nextTicket } from './src/tickets.js';
test('a ticket', () => expect(nextTicket()).toBe('T1'));
`,
};

const COVERAGE = `coverage: { enabled: true, provider: 'v8', reporter: 'json-summary' }`;

async function totalsWith(plugins, files = {}) {
  const project = createProject(
    { ...FILES, ...files, 'vitest.config.js': inNode({ plugins, test: COVERAGE }) },
    { links: { ...vitest5(), ...fromMatrix(['@vitest/coverage-v8']) } },
  );
  expectSuccess(await project.node(vitestArgs(project)));
  const summary = JSON.parse(project.read('coverage/coverage-summary.json'));
  return Object.fromEntries(Object.entries(summary).map(([file, totals]) => [basename(file), totals]));
}

fromNode22("Vitest's coverage totals are those without the plugin, with internals too", async () => {
  const [plain, compiled, withInternals] = await Promise.all(
    ['[]', '[liveseam()]', '[liveseam({ internals: true })]'].map((plugins) => totalsWith(plugins)),
  );
  expect(Object.keys(plain).sort()).toEqual(['legacy.cjs', 'line.js', 'rate.ts', 'tickets.js', 'total']);
  expect({ compiled, withInternals }).toEqual({ compiled: plain, withInternals: plain });
});

fromNode22('the runs of a module and of its copy add up as under vi.mock', async () => {
  const mocking = (head, mock) => ({
    'mocked.test.js': `${head}
import { nextTicket } from './src/tickets.js';
${mock}('./src/rate.ts', () => ({ rate: () => 7 }));
test('a ticket', () => expect(nextTicket()).toBe('T7'));`,
    'tickets.test.js': FILES['tickets.test.js'].replace(
      "nextTicket()).toBe('T1')",
      'nextTicket).toBeDefined()',
    ),
  });
  const [theirs, ours] = await Promise.all([
    totalsWith('[]', mocking(`import { expect, test, vi } from 'vitest';`, 'vi.mock')),
    totalsWith(
      '[liveseam()]',
      mocking(`import { expect, test } from 'vitest';\nimport { mock } from 'liveseam';`, 'mock'),
    ),
  ]);
  expect(theirs['tickets.js'].functions.covered).toBe(2);
  expect(ours).toEqual(theirs);
});

fromNode22(
  'Istanbul counts a .cjs file that is imported, and there is a warning if it was required first',
  async () => {
    const project = createProject(
      {
        ...FILES,
        'src/early.cjs': 'exports.early = () => 1;',
        'src/first.cjs': "require('./early.cjs');",
        'early.test.js': `import { test } from 'vitest';
import 'liveseam';
import './src/first.cjs';
import { early } from './src/early.cjs';
test('early', () => void early());`,
        'vitest.config.js': inNode({ test: COVERAGE.replace('v8', 'istanbul') }),
      },
      { links: { ...vitest5(), ...fromMatrix(['@vitest/coverage-istanbul']) } },
    );
    const { output } = expectSuccess(await project.node(vitestArgs(project)));
    const counted = Object.keys(JSON.parse(project.read('coverage/coverage-summary.json'))).map((file) =>
      basename(file),
    );
    expect(counted).toEqual(expect.arrayContaining(['legacy.cjs', 'first.cjs']));
    expect(output.match(/LIVESEAM_.*/g)).toEqual([
      expect.stringMatching(/COVERAGE_UNMAPPED.*early\.cjs.*import it before/),
    ]);
  },
);
