const { REGISTER, createProject, expectSuccess } = require('../../support');
const { HAS_ISTANBUL, compileJobs, createJobProject } = require('../support');

const FILES = {
  'rate.js': `export const rate = () => 1;
export function unused() {
  return rate();
}
`,
  'fee.js': `import { rate } from './rate.js';
export const fee = (n) => (n > 0 ? n * rate() : 0);
`,
  'barrel.js': `export * from './fee.js';
export { rate } from './rate.js';
`,
  'shop.js': `import { fee } from './barrel.js';
import * as rates from './rate.js';
let opened = 0;
const neverUsed = () => opened;
function count() {
  opened++;
}
export default class Shop {
  open(n = rates.rate()) {
    count();
    if (n > 5) {
      return import('./fee.js');
    }
    return { fee }.fee?.(n) || fee(0);
  }
}
`,
  'legacy.cjs': `const { basename } = require('node:path');
exports.name = (path) => (path ? basename(path) : require('node:os').EOL);
`,
  'main.js': `import Shop from './shop.js';
import legacy from './legacy.cjs';
new Shop().open(), new Shop().open(0), legacy.name('a');
`,
};

const MOCKING = `import { mock, fn } from 'liveseam';
import assert from 'node:assert';
import { fee } from './fee.js';
assert.deepEqual([fee(2), fee(0)], [6, 0]);
mock('./rate.js', () => ({ rate: fn(() => 3) }));
`;

const PRINT_COUNTERS = `process.on('exit', () => console.log(JSON.stringify(globalThis.__coverage__)));`;
const byName = (report) =>
  Object.fromEntries(Object.entries(report).map(([file, entry]) => [file.split(/[\\/]/).at(-1), entry]));

test("Istanbul's counters are those without the plugin, listed before or after", async () => {
  const project = createJobProject();
  project.write({ 'print.cjs': PRINT_COUNTERS });
  const jobs = ['istanbul', 'istanbul+cjs'].flatMap((setup) => [
    { folder: `${setup}-plain`, setup, plain: true, files: FILES },
    { folder: `${setup}-first`, setup, files: FILES },
    { folder: `${setup}-last`, setup: `${setup}+liveseam`, files: FILES },
    { folder: `${setup}-internals`, setup, files: FILES, options: { internals: true } },
  ]);
  const env = HAS_ISTANBUL ? {} : { LIVESEAM_TEST_BABEL: undefined };
  expect((await compileJobs(project, jobs, { env })).errors).toEqual({});
  const counters = await Promise.all(
    jobs.map(async ({ folder }) => {
      const { stdout } = expectSuccess(await project.node(['-r', './print.cjs', `${folder}/main.js`]));
      return Object.entries(byName(JSON.parse(stdout))).map(([name, { s, f, b, statementMap }]) => ({
        name,
        s,
        f,
        b,
        statementMap,
      }));
    }),
  );
  expect(counters[0].map(({ name }) => name)).toContain('shop.js');
  expect(counters).toEqual([0, 0, 0, 0, 4, 4, 4, 4].map((plain) => counters[plain]));
});

describe("V8's totals", () => {
  async function totals(project, folder, ...args) {
    const c8 = [project.bin('c8'), '-r', 'json-summary', '-o', folder, process.execPath];
    expectSuccess(await project.node([...c8, ...args]));
    const summary = JSON.parse(project.read(`${folder}/coverage-summary.json`));
    delete summary.total;
    return byName(summary);
  }

  test('are those without the plugin', async () => {
    const project = createJobProject();
    const jobs = ['esm', 'cjs'].flatMap((setup) => [
      { folder: `${setup}-plain`, setup, plain: true, files: FILES },
      { folder: setup, setup, files: FILES },
    ]);
    expect((await compileJobs(project, jobs)).errors).toEqual({});
    const [esmPlain, esm, cjsPlain, cjs] = await Promise.all(
      jobs.map(({ folder }) => totals(project, `${folder}/report`, `${folder}/main.js`)),
    );
    expect(Object.keys(esmPlain).sort()).toEqual(Object.keys(FILES).sort());
    expect({ esm, cjs }).toEqual({ esm: esmPlain, cjs: cjsPlain });
  });

  test.each([false, true])(
    'under liveseam/register are those of bare Node, with internals: %s',
    async (internals) => {
      const manifest = { type: 'module', liveseam: { internals } };
      const project = createProject({ ...FILES, 'mocking.js': MOCKING, 'package.json': manifest });
      const [plain, compiled, mocking] = await Promise.all([
        totals(project, 'plain', 'main.js'),
        totals(project, 'compiled', ...REGISTER, 'main.js'),
        totals(project, 'mocking', ...REGISTER, 'mocking.js'),
      ]);
      expect(mocking['fee.js']).toEqual(compiled['fee.js']);
      expect(mocking['fee.js'].branches.pct).toBe(100);
      expect(compiled).toEqual(plain);
    },
  );
});
