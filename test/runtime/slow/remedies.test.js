// Where a module was not compiled, the message gives the remedy for the tool that is running, and for no other.
// @also-on node-24
const {
  avaArgs,
  avaLinks,
  createProject,
  expectSuccess,
  fromMatrix,
  inNode,
  jasmineArgs,
  linkPackages,
  mochaArgs,
  nodeTestArgs,
  tapArgs,
  vitestArgs,
} = require('../../support');

const PRICES = `export function tax() { return 1; }
export const total = () => 10 + tax();`;

const messagesIn = (output) => output.match(/\[LIVESEAM_.*/g) ?? [];

const VITEST = {
  head: `import { test } from 'vitest';`,
  remedy:
    'In the Vite config, add plugins: [liveseam()], from "liveseam/vite". ' +
    'Vite never sees a .cjs test file, which also needs a file in "setupFiles" that imports "liveseam".',
};
const MOCHA = {
  head: 'const test = it;',
  remedy: `In Mocha's config, put "liveseam/register" first in the list "require".`,
};

const TOOLS = [
  {
    name: 'node:test',
    head: `import { test } from 'node:test';`,
    args: () => nodeTestArgs([], []),
    remedy: 'Start Node with --import liveseam/register.',
  },
  { name: 'Mocha', ...MOCHA, args: (project) => mochaArgs(project, [], []) },
  {
    name: 'Mocha in parallel',
    ...MOCHA,
    args: (project) => mochaArgs(project, ['--parallel', '--jobs=2'], []),
  },
  {
    name: 'Jasmine',
    head: 'const test = it;',
    args: (project) => jasmineArgs(project, [], []),
    remedy: 'Run Jasmine with NODE_OPTIONS=--import=liveseam/register.',
  },
  {
    name: 'AVA',
    links: avaLinks,
    head: `import ava from 'ava';
const test = (title, body) => ava(title, (t) => { body(); t.pass(); });`,
    args: avaArgs,
    remedy: `In AVA's config, add nodeArguments: ['--import=liveseam/register'].`,
  },
  {
    name: 'tap',
    links: () => fromMatrix(['tap']),
    head: `import tap from 'tap';
const test = (title, body) => tap.test(title, async () => body());`,
    args: (project) => tapArgs(project, ['--disable-coverage', '--allow-empty-coverage', '--reporter=tap']),
    remedy: 'In .taprc, add --import=liveseam/register to "node-arg".',
  },
  { name: 'Vitest', ...VITEST, args: (project) => vitestArgs(project) },
  { name: 'Vitest in threads', ...VITEST, args: (project) => vitestArgs(project, ['--pool=threads']) },
];

test.concurrent.each(TOOLS)('$name with no set-up', async ({ links, head, args, remedy: forTool }) => {
  const project = createProject(
    {
      'prices.js': PRICES,
      'rates.cjs': 'function rate() { return 1; }\nmodule.exports = { rate };',
      'a.test.js': `${head}
import { writeSync } from 'node:fs';
import { createRequire } from 'node:module';
import { mock, spyOn } from 'liveseam';
import * as prices from './prices.js';
const rates = createRequire(import.meta.url)('./rates.cjs');
test('calls', () => {
  for (const call of [() => mock('./prices.js'), () => spyOn(prices, 'tax'), () => spyOn(rates, 'rate')]) {
    // A thread may end before its process.stderr is flushed.
    try { call(); } catch (error) { writeSync(2, error.message + '\\n'); }
  }
});`,
    },
    { links: links?.() },
  );
  const { output } = expectSuccess(await project.node([...args(project), 'a.test.js']));
  const parts = messagesIn(output).map((message) => message.split(/(?<=cannot apply|did not compile)\. /));
  const remedy = `${forTool} If Liveseam's plugin is in a config already, it may be off: set NODE_ENV=test, or give it { enabled: true }.`;
  expect(parts).toEqual([
    [expect.stringContaining('NOT_COMPILED] mock()'), remedy],
    [expect.stringContaining('NOT_COMPILED] spyOn()'), remedy],
    [expect.stringMatching(/NOT_COMPILED] spyOn\(\) does not reach the calls inside .*rates\.cjs/), remedy],
  ]);
});

describe('Vitest with the plugin', () => {
  const MODULES = {
    'src/compiled.js': PRICES,
    'src/excluded.js': PRICES,
    'outside/named.js': PRICES,
    'outside/with-default.js': `${PRICES}\nexport default total;`,
    'outside/excluded.js': PRICES,
    'outside/ignored.js': `// liveseam-ignore\n${PRICES}`,
    'outside/mocked.js': PRICES,
    'node_modules/installed/index.js': PRICES,
    'packages/linked/index.js': PRICES,
    'packages/linked-outside/index.js': PRICES,
  };
  const PACKAGES = ['node_modules/installed', 'packages/linked', 'packages/linked-outside'];
  const specifierOf = (file) => /([\w-]+)\/index\.js$/.exec(file)?.[1] ?? `./${file}`;

  test("a spy warns for the project's files that Node loads, unless they are left out on purpose", async () => {
    const specifiers = Object.keys(MODULES).map(specifierOf);
    const project = createProject({
      ...MODULES,
      ...Object.fromEntries(
        PACKAGES.map((folder) => [`${folder}/package.json`, { type: 'module', main: 'index.js' }]),
      ),
      'required/package.json': { type: 'commonjs' },
      'required/rates.js': 'function rate() { return 1; }\nmodule.exports = { rate };',
      'vitest.config.js': inNode({
        options: `{ exclude: ['**/excluded.js'] }`,
        test: 'server: { deps: { external: [/outside\\//] } }',
      }),
      'a.test.js': `import { createRequire } from 'node:module';
import { test, vi } from 'vitest';
import { spyOn } from 'liveseam';
${specifiers.map((specifier, index) => `import * as m${index} from '${specifier}';`).join('\n')}
vi.mock('./outside/mocked.js');
test('spies', () => {
  ${specifiers.map((_, index) => `spyOn(m${index}, 'tax');`).join('\n')}
  spyOn(createRequire(import.meta.url)('./required/rates.js'), 'rate');
});`,
    });
    linkPackages(project.root, {
      linked: project.path('packages', 'linked'),
      'linked-outside': project.path('packages', 'linked-outside'),
    });
    const messages = messagesIn(expectSuccess(await project.node(vitestArgs(project))).output);
    expect(messages).toEqual(
      [
        'outside/named.js',
        'outside/with-default.js',
        'packages/linked-outside/index.js',
        'required/rates.js',
      ].map((file) => expect.stringMatching(`NOT_COMPILED.*/${file}, .*server.deps.external`)),
    );
  });
});
