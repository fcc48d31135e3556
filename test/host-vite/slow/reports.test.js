// Vitest's own tools report with Liveseam what they would report without it.
// @also-on node-24
const {
  IS_REPEAT,
  NODE_MAJOR,
  createProject,
  expectSuccess,
  fromMatrix,
  inNode,
  onOneNode,
  vitest5,
  vitestArgs,
  vitestCommand,
} = require('../../support');
const { ALL_TESTS, FILES, SELECTIONS } = require('../../support/related-project');

const VERSIONS = [
  ...(IS_REPEAT
    ? []
    : [
        [3, () => fromMatrix(['vitest'], 'vitest-3')],
        [4, () => ({})],
      ]),
  ...(NODE_MAJOR >= 22 ? [[5, vitest5]] : []),
];

/** Prints the test files that Vitest selects for each of the files that it is given. */
const SELECT = `import { basename, resolve } from 'node:path';
import { createVitest } from 'vitest/node';
process.env.VITEST = 'true';
const vitest = await createVitest('test', { watch: false });
const selections = {};
for (const file of process.argv.slice(2)) {
  vitest.config.related = [resolve(file)];
  const selected = await vitest.getRelevantTestSpecifications();
  selections[file] = selected.map(({ moduleId }) => basename(moduleId, '.test.ts')).sort();
}
console.log(JSON.stringify(selections));
await vitest.close();`;

const ALIASES = `resolve: { alias: { '@': import.meta.dirname + '/src', db: import.meta.dirname + '/src/db.js' } },`;

const LISTED = {
  'fixtures.js': `import { test as base } from 'vitest';
export const test = base.extend({ n: 1 });
export const TITLE = 'a title';
export function subject() {}`,
  'a.test.ts': `import { mock } from 'liveseam';
import { describe, it } from 'vitest';
import { subject, test, TITLE } from './fixtures.js';
import * as fixtures from './fixtures.js';
mock('node:os', () => ({}));
export const ownTest = test.extend({ m: 2 });
test('uses a fixture', () => {});
ownTest('is exported', () => {});
describe(subject.name, () => {
  it(TITLE, () => {});
  it(\`has \${TITLE}\`, () => {});
  fixtures.test('has a namespace', () => {});
  test.each([1])('each %d', () => {});
});`,
};

describe.each(VERSIONS)('Vitest %d', (version, links) => {
  test('selects the tests that reach a file through the API, and no others', async () => {
    const config = inNode({ vite: ALIASES, test: `globals: true, setupFiles: ['./set-up.js']` });
    const project = createProject(
      { ...FILES, 'select.js': SELECT, 'vitest.config.js': config },
      { links: links() },
    );
    async function expectSelections(wanted) {
      const { stdout } = expectSuccess(await project.node(['select.js', ...Object.keys(wanted)]));
      expect(JSON.parse(stdout)).toEqual(wanted);
    }
    await expectSelections({ ...SELECTIONS, 'src/fake-clock.js': ALL_TESTS.toSorted() });
    if (version < 5) return;
    // This run fills Vitest's cache.
    expectSuccess(await project.node(vitestArgs(project, ['substitute'])));
    project.write({ 'src/__mocks__/mail.js': 'export const value = 2;' });
    await expectSelections({ 'src/__mocks__/mail.js': ['substitute'] });
  });

  test('lists the tests that it lists without the plugin', async () => {
    const project = createProject(
      { ...LISTED, 'vitest.config.js': inNode(), 'plain.config.js': inNode({ plugins: '[]' }) },
      { links: links() },
    );
    const flags = ['--json', '--includeTaskLocation', ...(version === 4 ? ['--static-parse'] : [])];
    const list = async (...more) =>
      JSON.parse(
        expectSuccess(await project.node(vitestCommand(project, 'list', [...flags, ...more]))).stdout,
      );
    const listed = await list();
    expect(listed).toHaveLength(6);
    // Vitest 3 runs a file to list its tests, which this one cannot do without the plugin.
    if (version > 3) expect(listed).toEqual(await list('--config=plain.config.js'));
  });
});

test.each(VERSIONS.filter(([version]) => version > 3))(
  'Vitest %d runs the compiled file after it has parsed it',
  async (_, links) => {
    const project = createProject(
      {
        'fixtures.js': LISTED['fixtures.js'],
        'db.js': `export const query = () => 'real';`,
        'a.test.js': `import { mock } from 'liveseam';
import { query } from './db.js';
import { test } from './fixtures.js';
mock('./db.js', () => ({ query: () => 'fake' }));
test('chosen', ({ expect }) => expect(query()).toBe('fake'));`,
        'vitest.config.js': inNode({ test: 'experimental: { preParse: true }' }),
      },
      { links: links() },
    );
    const { output } = expectSuccess(await project.node(vitestArgs(project, ['-t', 'chosen'])));
    expect(output).toMatch(/Tests +1 passed/);
  },
);

onOneNode('watch mode runs a test again when a file below what it requires changes', async () => {
  const project = createProject({
    'subject.cjs': `exports.word = require('./word.cjs');`,
    'word.cjs': `module.exports = 'one';`,
    'a.test.js': `import { requireWith } from 'liveseam';
test('a', () => console.log('saw', requireWith('./subject.cjs').word));`,
    'vitest.config.js': inNode({ test: 'globals: true' }),
  });
  const watcher = project.start(vitestCommand(project, 'watch'), { timeout: 60_000 });
  try {
    await watcher.waitFor((output) => /saw one[^]*Waiting for file changes/.test(output));
    project.write({ 'word.cjs': `module.exports = 'two';` });
    expect(await watcher.waitFor((output) => output.includes('saw two'))).toContain('RERUN');
  } finally {
    watcher.stop();
  }
});
