// c8 and node:test count the same lines, functions and branches under liveseam/register as without it.
// @also-on node-22 node-24 node-26
const {
  NODE_MAJOR,
  NO_ISOLATION,
  REGISTER,
  STRIPS_TYPES,
  createProject,
  expectSuccess,
  nodeTestArgs,
} = require('../../support');
const { inBothOrders } = require('../support');

const sources = (extension) => ({
  [`rate.${extension}`]: 'export const rate = () => 1;',
  [`fee.${extension}`]: `// The file starts and ends with a comment.
import { rate } from './rate.${extension}';

export function fee(amount) {
  if (amount < 0) {
    throw new Error('negative');
  }
  return amount * rate();
}

export function refund() {
  return rate();
}

export function never() {
  return fee(0);
}
// The end.
`,
  [`plain.${extension}`]: `import { test } from 'node:test';
import { fee, refund } from './fee.${extension}';
test('runs', () => void [fee(1), refund()]);`,
  [`copies.${extension}`]: `import { test } from 'node:test';
import { importWith } from 'liveseam';
import { fee } from './fee.${extension}';
test('runs', async () => {
  const copy = await importWith('./fee.${extension}', { './rate.${extension}': { rate: () => 3 } });
  void [fee(1), copy.refund()];
});`,
});

const COVERAGE = '--experimental-test-coverage';

const TOOLS = {
  c8: (project, args) => project.node([project.bin('c8'), process.execPath, ...args]),
  'node:test': (project, args) => project.node(nodeTestArgs([COVERAGE, ...args], ['--enable-source-maps'])),
};

/** The row of fee.js in the tool's table. */
async function rowBy(tool, project, ...args) {
  const { stdout } = expectSuccess(await TOOLS[tool](project, args));
  return /fee\.[jt]s.*/
    .exec(stdout)[0]
    .trim()
    .split(/\s*\|\s*/);
}

describe.each(Object.keys(TOOLS))('%s', (tool) => {
  test.concurrent.each(STRIPS_TYPES ? ['js', 'ts'] : ['js'])(
    'counts .%s, and adds up copies',
    async (type) => {
      const project = createProject(sources(type));
      const bare = await rowBy(tool, project, `plain.${type}`);
      expect(bare.at(-1)).toMatch(/^6-7.1[56]-17$/);
      expect(await rowBy(tool, project, ...REGISTER, `plain.${type}`)).toEqual(bare);
      expect(await rowBy(tool, project, ...REGISTER, `copies.${type}`)).toEqual(bare);
      if (NODE_MAJOR >= 22 && tool === 'node:test')
        expect(await rowBy(tool, project, ...REGISTER, NO_ISOLATION, `copies.${type}`)).toEqual(bare);
    },
  );
});

test.concurrent('c8 counts the same with tsx before or after us', async () => {
  const project = createProject(sources('ts'));
  const bare = await rowBy('c8', project, '--import', 'tsx', 'plain.ts');
  expect(bare.at(-1)).toContain('16-17');
  for (const [, flags] of inBothOrders(['--import', 'tsx']))
    expect(await rowBy('c8', project, ...flags, 'plain.ts')).toEqual(bare);
});

test.concurrent('a process that a test starts needs no flag of its own', async () => {
  const project = createProject({
    'tool.js': '',
    'starts.js': `import { execFileSync } from 'node:child_process';
execFileSync(process.execPath, ${JSON.stringify([...REGISTER, 'tool.js'])});`,
  });
  const { status, output } = await TOOLS['node:test'](project, [...REGISTER, 'starts.js']);
  expect([status, output.includes('LIVESEAM_')]).toEqual([0, false]);
});

test.concurrent('where node:test would read no source map, the run is refused', async () => {
  const { status, output } = await createProject(sources('js')).node(nodeTestArgs([COVERAGE, 'plain.js']));
  const isRefused = NODE_MAJOR >= 22;
  expect([status !== 0, /LIVESEAM_COVERAGE_UNMAPPED.*--enable-source-maps/.test(output)]).toEqual([
    isRefused,
    isRefused,
  ]);
});
