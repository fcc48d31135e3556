// Vitest counts the statements, functions and branches of the compiled code, and keeps those that map to the source.
const { basename } = require('node:path');
const { NODE_MAJOR, createProject, expectSuccess, fromMatrix } = require('../support');
const { inNode, vitest5, vitestArgs } = require('./vitest');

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
  'tickets.test.js': `import { expect, test } from 'vitest';
import { nextTicket } from './src/tickets.js';
test('a ticket', () => expect(nextTicket()).toBe('T1'));
`,
};

const COVERAGE = `coverage: { enabled: true, provider: 'v8', reporter: 'json-summary' }`;

async function totalsWith(plugins) {
  const project = createProject(
    { ...FILES, 'vitest.config.js': inNode({ plugins, test: COVERAGE }) },
    { links: { ...vitest5(), ...fromMatrix(['@vitest/coverage-v8']) } },
  );
  expectSuccess(await project.node(vitestArgs(project)));
  const summary = JSON.parse(project.read('coverage/coverage-summary.json'));
  return Object.fromEntries(Object.entries(summary).map(([file, totals]) => [basename(file), totals]));
}

const withVitest5 = NODE_MAJOR >= 22 ? test : test.skip;

withVitest5("Vitest's coverage totals are those without the plugin, with internals too", async () => {
  const [plain, compiled, withInternals] = await Promise.all(
    ['[]', '[liveseam()]', '[liveseam({ internals: true })]'].map(totalsWith),
  );
  expect(Object.keys(plain).sort()).toEqual(['rate.ts', 'tickets.js', 'total']);
  expect({ compiled, withInternals }).toEqual({ compiled: plain, withInternals: plain });
});
