// `reuseWorkers` with Vitest's other features, and what it says of state that it cannot put back.
// @also-on node-24
const { basename } = require('node:path');
const {
  createProject,
  expectSuccess,
  fromMatrix,
  fromNode22,
  inNode,
  onOneNode,
  vitest5,
  vitestArgs,
  vitestCommand,
} = require('../../../support');

const config = (test = '') =>
  inNode({ options: '{ reuseWorkers: true }', test: `globals: true, maxWorkers: 1, ${test}` });

const twice = (source, folder = '.') => ({
  [`${folder}/a.test.js`]: source,
  [`${folder}/b.test.js`]: source,
});

const printed = (output, word) =>
  [...output.matchAll(new RegExp(`^${word} (.*)`, 'gm'))].map((each) => each[1]);

async function projectsShareOrIsolate(links) {
  const printsWorker = (word) => `test('worker', () => console.log('${word}', process.pid));`;
  const project = createProject(
    {
      ...twice(printsWorker('shared'), 'shared'),
      ...twice(printsWorker('alone'), 'alone'),
      'vitest.config.js': config(`projects: [
        { extends: true, test: { name: 'shared', include: ['shared/*'] } },
        { extends: true, test: { name: 'alone', include: ['alone/*'], isolate: true } },
      ]`),
    },
    { links },
  );
  const { output } = expectSuccess(await project.node(vitestArgs(project)));
  expect(['shared', 'alone'].map((word) => new Set(printed(output, word)).size)).toEqual([1, 2]);
}

onOneNode('under Vitest 4, a project with isolate: true keeps it', () => projectsShareOrIsolate());
fromNode22('under Vitest 5, a project with isolate: true keeps it', () => projectsShareOrIsolate(vitest5()));

onOneNode('a .cjs file that has failed to load runs again for the next test file', async () => {
  const project = createProject({
    'picky.cjs': 'throw new Error(process.env.ASKED_BY);',
    ...twice(`test('imports', async () => {
  process.env.ASKED_BY = import.meta.url;
  expect(await import('./picky.cjs').catch((error) => error.message)).toBe(import.meta.url);
});`),
    'vitest.config.js': config(),
  });
  expect(expectSuccess(await project.node(vitestArgs(project))).output).not.toContain('LIVESEAM_');
});

onOneNode('the files of one environment share a worker, however their sizes would order them', async () => {
  const testFile = (kind, size) => `// @vitest-environment-options { "kind": "${kind}" }
test('worker', () => console.log('worker', process.pid)); // ${'-'.repeat(size * 100)}`;
  const files = [...'babac'].map((kind, n) => [`${n}.test.js`, testFile(kind, n)]);
  const project = createProject({ ...Object.fromEntries(files), 'vitest.config.js': config() });
  const { output } = expectSuccess(await project.node(vitestArgs(project)));
  expect(new Set(printed(output, 'worker')).size).toBe(3);
});

onOneNode(
  "React, Testing Library and Emotion work in each file, and a worker's fixture ends with its file",
  async () => {
    const project = createProject({
      ...twice(`import { act, render, screen } from '@testing-library/react';
import { jsx } from '@emotion/react';
const withLog = test.extend({
  log: [async ({}, use) => { console.log('fixture starts'); await use(); console.log('fixture ends'); }, { scope: 'worker' }],
});
withLog.for([1, 2])('renders once %i', (_, { log }) => {
  render(jsx('button', { css: { width: 7 } }));
  expect(screen.getAllByRole('button').map((each) => getComputedStyle(each).width)).toEqual(['7px']);
  expect(globalThis.startedBy).toBe('own runner');
});
test('forgets to await', () => [1, 2].forEach(() => act(async () => {})));`),
      'runner.js': `import { TestRunner } from 'vitest';
export default class extends TestRunner {
  onBeforeCollect() { globalThis.startedBy = 'own runner'; }
}`,
      'vitest.config.js': config(`environment: 'jsdom', runner: './runner.js'`),
    });
    const { output } = expectSuccess(await project.node(vitestArgs(project)));
    expect(printed(output, 'fixture')).toEqual(['starts', 'ends', 'starts', 'ends']);
    expect(output).not.toContain('LIVESEAM_');
  },
);

onOneNode(
  'a global that a test sets while a package is being read does not count as the package’s',
  async () => {
    const project = createProject({
      'node_modules/slow/package.json': { type: 'module', main: 'index.js' },
      'node_modules/slow/index.js': "import './0.js';\nglobalThis.ofPackage = true;",
      ...Object.fromEntries(
        Array.from({ length: 20 }, (_, n) => [
          `node_modules/slow/${n}.js`,
          n < 19 ? `import './${n + 1}.js';` : '',
        ]),
      ),
      ...twice(`test('imports', async () => {
  expect(Object.keys(globalThis).filter((key) => key.startsWith('ofTest'))).toEqual([]);
  let turn = 0;
  let isLoaded = false;
  const loading = import('slow').then(() => (isLoaded = true));
  while (!isLoaded) await new Promise((done) => setImmediate(done, (globalThis['ofTest' + turn++] = true)));
  expect([await loading, ofPackage]).toEqual([true, true]);
});`),
      'vitest.config.js': config(),
    });
    expectSuccess(await project.node(vitestArgs(project)));
  },
);

onOneNode('what cannot be put back is named with the file that left it', async () => {
  const project = createProject({
    'frozen.test.js': "test('freezes', () => void Object.freeze(Object.assign(Atomics, { mark: 1 })));",
    'native.test.js': "import './native.js';\ntest('imports', () => {});",
    'native.js': 'export {};',
    'wrapped.test.js': `test('stubs, then imports', async () => {
  vi.stubGlobal('fetch', vi.fn());
  await import('tracing');
});`,
    'node_modules/tracing/index.js': 'const inner = fetch;\nglobalThis.fetch = (...args) => inner(...args);',
    'waits.test.js':
      "import { act } from 'react';\ntest('hangs', () => void act(() => new Promise(() => {})));",
    'busy.test.js': `import { spawn } from 'node:child_process';
test('spawns', () => void spawn(process.execPath, ['--eval', 'process.stdin.resume()']));`,
    'early.test.js': "test('fakes, then imports', () => (vi.useFakeTimers(), import('scheduling')));",
    'late.test.js': "import 'scheduling';\ntest('imports', () => {});",
    'node_modules/scheduling/index.js': 'exports.later = setTimeout;',
    'page.test.js': "import 'own-dom';\ntest('imports', () => {});",
    'node_modules/own-dom/index.js': 'globalThis.document = {};',
    'tidy.test.js': "test('sets a global', () => void (globalThis.mark = 1));",
    'by-name.js': `import { BaseSequencer } from 'vitest/node';
export default class extends BaseSequencer { sort = (files) => files.toSorted((a, b) => a.moduleId.localeCompare(b.moduleId)); }`,
    'vitest.config.js': `import sequencer from './by-name.js';
${config('server: { deps: { external: [/native\\.js$/] } }, sequence: { sequencer }')}`,
  });
  const { output } = expectSuccess(await project.node(vitestArgs(project)));
  expect(output.match(/\[LIVESEAM_STATE_LEFT.*/g).sort()).toEqual([
    expect.stringMatching(/busy\.test\.js has left .*a child process/),
    expect.stringMatching(/early\.test\.js has left .*scheduling.*fake timers/),
    expect.stringMatching(/frozen\.test\.js has left .*Atomics\..*"isolate: true"/),
    expect.stringMatching(/native\.test\.js has left .*the ES module .*native\.js/),
    expect.stringMatching(/page\.test\.js has left .*a DOM that a package has made/),
    expect.stringMatching(/waits\.test\.js has left .*act\(\) of React/),
    expect.stringMatching(/wrapped\.test\.js has left .*globalThis\.fetch, which both .*tracing/),
  ]);
});

fromNode22.each(['v8', 'istanbul'])(
  'coverage by %s counts what it counts with isolation',
  async (provider) => {
    const testOf = (amount) => `import { spyOn } from 'liveseam';
import * as prices from './prices.js';
import { round } from './round.cjs';
test('a price', () => {
  spyOn(prices, 'rate');
  expect(round(prices.price(${amount}))).toBeGreaterThan(0);
});`;
    const project = createProject(
      {
        'prices.js': `export const rate = (n) => (n > 9 ? 2 : 1);
export function price(n) {
  if (n === 0) return 0;
  return n * rate(n);
}`,
        'round.cjs': 'exports.round = (n) => (n > 9 ? Math.round(n) : n);',
        'a.test.js': testOf(1),
        'b.test.js': testOf(10),
        'c.test.js': testOf(20),
        'vitest.config.js': config(`coverage: { enabled: true, provider: '${provider}', reporter: 'json' }`),
      },
      { links: { ...vitest5(), ...fromMatrix([`@vitest/coverage-${provider}`]) } },
    );
    async function countsWith(args) {
      const { output } = expectSuccess(await project.node(vitestArgs(project, args)));
      const files = Object.values(JSON.parse(project.read('coverage/coverage-final.json')));
      const counts = files.map(({ path, s, f, b }) => [basename(path), { s, f, b }]);
      return { ...Object.fromEntries(counts), warnings: output.match(/LIVESEAM_.*/g) };
    }
    const alone = await countsWith(['--isolate', '--maxWorkers=2']);
    expect(Object.values(alone['prices.js'].f)).toEqual([3, 3]);
    expect(await countsWith([])).toEqual(alone);
    expect(await countsWith(['--maxWorkers=2'])).toEqual(alone);
  },
);

onOneNode("watch mode sees a change, and compiles from the project's first use of the API on", async () => {
  const testFile = (head, first) => `${head}
import * as words from './words.js';
test('says', () => {
  ${first}
  console.log('said', words.sentence(), String(words.sentence).includes('_ls') ? 'compiled' : 'as written');
});`;
  const words = (word) => `export const word = () => '${word}';\nexport const sentence = () => word();`;
  const project = createProject({
    ...twice(testFile('', '')),
    'words.js': words('one'),
    'vitest.config.js': config(),
  });
  const watcher = project.start(vitestCommand(project, 'watch'), { timeout: 60_000 });
  const ranWith = (line) =>
    watcher.waitFor((output) => output.split(line).slice(1).at(-1)?.includes('Waiting for'));
  try {
    await ranWith('said one as written');
    project.write({ 'words.js': words('two') });
    expect(printed(await ranWith('said two as written'), 'said two')).toHaveLength(2);
    project.write({
      'a.test.js': testFile(
        "import { spyOn } from 'liveseam';",
        "spyOn(words, 'word').mockReturnValue('spy');",
      ),
    });
    expect(await ranWith('said spy compiled')).not.toMatch(/FAIL|LIVESEAM_/);
  } finally {
    watcher.stop();
  }
});

onOneNode(
  'a helper outside the root that imports the API is refused, until a file in the root does',
  async () => {
    const project = createProject({
      'helper.js': "export { spyOn } from 'liveseam';",
      'app/words.js': "export const word = () => 'real';\nexport const sentence = () => word();",
      'app/a.test.js': `import { spyOn } from '../helper.js';
import * as words from './words.js';
test('spies', () => {
  spyOn(words, 'word').mockReturnValue('spy');
  expect(words.sentence()).toBe('spy');
});`,
      'app/vitest.config.js': config(),
    });
    const run = () => project.node(vitestArgs(project, ['--root=app']));
    expect((await run()).output).toMatch(/LIVESEAM_NOT_COMPILED.*helper\.js imports "liveseam".*set-up file/);
    project.write({ 'app/set-up.js': "import 'liveseam';" });
    expectSuccess(await run());
  },
);
