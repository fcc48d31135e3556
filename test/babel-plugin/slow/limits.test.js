// Sources that are too large or too deep, in each tool that runs the plugin.
// @also-on node-24
const {
  REGISTER,
  createProject,
  expectSuccess,
  inNode,
  jestArgs,
  nodeTestArgs,
  vitestArgs,
} = require('../../support');

const env = { NODE_OPTIONS: '--max-old-space-size=512' };

const SOURCES = {
  large: `export const size = '${'x'.repeat(10 * 1024 * 1024)}'.length;`,
  deep: `export const size = ${'['.repeat(20_000)}${']'.repeat(20_000)}.length;`,
  chain: `export const size = () => a${'.b'.repeat(20_000)};`,
};
const CODES = { large: 'LARGE', deep: 'DEEP', chain: 'DEEP' };

function createSuite(config, header, names) {
  const files = names.flatMap((name) => [
    [`src/${name}.js`, SOURCES[name]],
    [
      `${name}.test.js`,
      `${header}\nimport { size } from './src/${name}.js';\nit('loads', () => { if (!size) throw new Error('empty'); });`,
    ],
  ]);
  return createProject({ ...config, ...Object.fromEntries(files) });
}

// `excusable` are those that the host itself can load.
const HOSTS = {
  'node:test': {
    header: "import { it } from 'node:test';",
    config: (exclude) => ({ 'babel.config.json': { plugins: [['liveseam/babel', { exclude }]] } }),
    // Node 24 can deadlock if it exits on an error while a background thread of V8 waits for a garbage collection.
    // Reading the large file makes one due just then. See "Node does not exit" in docs/troubleshooting.md.
    args: () => nodeTestArgs([], ['--single-threaded', ...REGISTER]),
    excusable: ['large', 'chain'],
  },
  Jest: {
    header: '',
    config: (exclude) => ({
      'package.json': {},
      'babel.config.json': {
        plugins: [['liveseam/babel', { exclude }], '@babel/plugin-transform-modules-commonjs'],
      },
    }),
    args: jestArgs,
    excusable: ['large'],
  },
  Vitest: {
    header: "import { it } from 'vitest';",
    config: (exclude) => ({ 'vitest.config.js': inNode({ options: JSON.stringify({ exclude }) }) }),
    args: vitestArgs,
    excusable: ['large'],
  },
};

describe.each(Object.entries(HOSTS))('%s under a 512 MB heap', (_, { header, config, args, excusable }) => {
  test.concurrent('names each file that is over a limit, and the remedy', async () => {
    const project = createSuite(config(undefined), header, Object.keys(SOURCES));
    const { output, status } = await project.node(args(project), { env });
    expect(status).toBe(1);
    for (const [name, code] of Object.entries(CODES))
      expect(output).toMatch(new RegExp(`\\[LIVESEAM_FILE_TOO_${code}] \\S*src.${name}\\.js .*"exclude"`));
  });

  test.concurrent('loads them once they are excluded', async () => {
    const project = createSuite(config('src'), header, excusable);
    const { output } = expectSuccess(await project.node(args(project), { env }));
    expect(output).toMatch(new RegExp(`pass ${excusable.length}|Tests:? +${excusable.length} passed`));
  });
});

test.concurrent('a liveseam-ignore comment excuses a file too', async () => {
  const project = createProject({
    'large.js': `// liveseam-ignore\n${SOURCES.large}`,
    'chain.js': `${SOURCES.chain}\n// liveseam-ignore`,
    'main.js':
      "import { size } from './large.js'; import * as chain from './chain.js'; console.log(size, typeof chain.size);",
  });
  expect((await project.node([...REGISTER, 'main.js'], { env })).output).toBe('10485760 function\n');
});

describe('a source within the limit that Babel could not fit in the heap', () => {
  const dense = `import { add } from './add.js';\nexport function run() {\n${'add(1);'.repeat(40_000)}\n}`;
  function run(source) {
    const project = createProject({
      'add.js': 'export function add() {}',
      'dense.js': source,
      'main.js': `import * as sums from './add.js'; import { run } from './dense.js';
        let count = 0;
        sums.add = (n) => (count += n);
        run();
        console.log(count);`,
    });
    return project.node(['--max-old-space-size=64', ...REGISTER, 'main.js']);
  }

  test.concurrent('is compiled all the same', async () => {
    expect((await run(dense)).output).toBe('40000\n');
  });

  test.concurrent('still reports its syntax error', async () => {
    expect((await run(`${dense}\nconst = 1;`)).stderr).toMatch(
      /SyntaxError.*dense\.js: Unexpected token \(5:6\)/,
    );
  });
});
