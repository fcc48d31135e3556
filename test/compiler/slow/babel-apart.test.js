// Babel, its config and its plugins share nothing with the tests, so the cache changes no result.
// @also-on node-24 node-edges
const {
  NODE_MAJOR,
  REGISTER,
  ROOT,
  createProject,
  inEachCacheState,
  jestArgs,
  mochaArgs,
  onEveryNode,
  packageFolder,
} = require('../../support');
const { printed } = require('../../host-node/support');

/** A plugin that gives the name WORD the value of an expression. */
const wordPlugin = (expression) => `({ types }) => ({ visitor: { Identifier(path) {
  if (path.node.name === 'WORD') path.replaceWith(types.stringLiteral(String(${expression})));
} } })`;

async function expectInEachState(files, main, expected, options) {
  const project = createProject(files, options);
  const outputs = await inEachCacheState(project, (env) => printed(project, [...REGISTER, main], { env }));
  expect(outputs).toEqual({ cold: expected, warm: expected, uncached: expected });
}

// Babel itself loads these two.
const WITH_DEBUG = {
  links: { debug: packageFolder('debug', ROOT), ms: packageFolder('ms', ROOT) },
};

test.concurrent('a package that Babel uses too loads for the tests, and meets their mocks', () =>
  expectInEachState(
    {
      'babel.config.json': {},
      'main.cjs': `const { mock } = require('liveseam');
        const debug = require('debug');
        mock('ms', () => () => 'mocked');
        console.log(debug.humanize(1000));`,
    },
    'main.cjs',
    'mocked',
    WITH_DEBUG,
  ),
);

test.concurrent("a file whose first package is one of Babel's runs every time", () =>
  expectInEachState(
    { 'babel.config.json': {}, 'main.cjs': "console.log(require('debug').humanize(1000));" },
    'main.cjs',
    '1s',
    WITH_DEBUG,
  ),
);

test.concurrent('a stub on a built-in that is active while a file compiles ends with its restore', () =>
  expectInEachState(
    {
      'babel.config.js': 'export default {};',
      'late.cjs': "require('node:path');",
      'main.js': `import { createRequire } from 'node:module';
        import os, { hostname } from 'node:os';
        const real = os.hostname;
        os.hostname = () => 'stub';
        createRequire(import.meta.url)('./late.cjs');
        os.hostname = real;
        console.log(hostname() === 'stub');`,
    },
    'main.js',
    'false',
  ),
);

test.concurrent('what a config sets or loads does not reach the tests', () =>
  expectInEachState(
    {
      'babel.config.cjs': `process.env.FROM_CONFIG = globalThis.fromConfig = 'set';
        module.exports = { plugins: [['liveseam/babel', { exclude: 'vendor/**' }]] };`,
      'main.cjs': `require('liveseam').requireWith('./other.cjs');
        require('pack');
        const others = Object.keys(require.cache).filter((file) => !/liveseam.dist|pack.index|main\\.cjs/.test(file));
        console.log(process.env.FROM_CONFIG, globalThis.fromConfig, others);`,
      'other.cjs': 'exports.a = 1;',
      'node_modules/pack/index.js': '',
    },
    'main.cjs',
    'undefined undefined []',
  ),
);

test.concurrent('a config and a plugin see a variable as it is when the file loads', () =>
  expectInEachState(
    {
      'babel.config.cjs': `const atStart = process.env.MODE;
        module.exports = { plugins: [${wordPlugin('[atStart, process.env.MODE]')}] };`,
      'before.cjs': 'module.exports = WORD;',
      'after.cjs': 'module.exports = WORD;',
      'main.cjs': `const before = require('./before.cjs');
        process.env.MODE = 'set';
        console.log(before, require('./after.cjs'));`,
    },
    'main.cjs',
    ', set,set',
  ),
);

test.concurrent(
  'a config that lists files with glob notices a new one under Mocha, which loads glob too',
  async () => {
    const project = createProject(
      {
        'babel.config.cjs': `const names = require('glob').globSync('*', { cwd: 'locales' }).sort();
        module.exports = { plugins: [${wordPlugin('names')}] };`,
        'locales/de.json': '{}',
        'a.test.cjs': "it('lists', () => console.log('locales:', WORD));",
      },
      { links: { glob: packageFolder('glob', packageFolder('mocha')) } },
    );
    const run = () => printed(project, mochaArgs(project, ['a.test.cjs']));
    expect(await run()).toContain('locales: de.json\n');
    // Now the config first runs for the edited file, long after Mocha has loaded glob.
    project.write({ 'a.test.cjs': `${project.read('a.test.cjs')} // edited` });
    expect(await run()).toContain('locales: de.json\n');
    project.write({ 'locales/fr.json': '{}' });
    expect(await run()).toContain('locales: de.json,fr.json\n');
  },
);

test.concurrent(
  "what a plugin prints is shown, and the tests' preloads do not run in its thread",
  async () => {
    const project = createProject({
      'babel.config.cjs': "console.warn('a warning'); console.log('a note'); module.exports = {};",
      'preload.cjs': "if (process.argv[1]?.includes('compiler')) throw new Error('preloaded');",
      'main.cjs': 'process.exit(0);',
    });
    const env = { NODE_OPTIONS: '--require ./preload.cjs' };
    const { status, stdout, stderr } = await project.node([...REGISTER, 'main.cjs'], { env });
    expect([status, stdout, stderr]).toEqual([0, 'a note\n', 'a warning\n']);
  },
);

describe('a file that alone has changed compiles as in a cold run, after the test', () => {
  const DISTURBANCES = {
    'changed directory': "process.chdir('elsewhere');",
    // Windows does not allow this.
    ...(process.platform !== 'win32' && {
      'deleted its directory': "fs.mkdirSync('gone'); process.chdir('gone'); fs.rmdirSync(process.cwd());",
    }),
    'faked ticks and removed shared memory': `process.nextTick = Atomics.wait = () => fs.writeSync(1, 'reached a stub ');
      delete globalThis.SharedArrayBuffer;`,
  };

  test.concurrent.each(Object.keys(DISTURBANCES))('%s', async (name) => {
    const project = createProject({
      'babel.config.cjs': `const read = require('node:fs').readFileSync('word.txt', 'utf8');
        const found = [read, process.cwd() === __dirname, require('node:path').resolve() === __dirname];
        module.exports = { plugins: [${wordPlugin('found')}] };`,
      'word.txt': 'right',
      'elsewhere/word.txt': 'wrong',
      'late.cjs': 'module.exports = WORD;',
      'main.cjs': `const fs = require('node:fs');
        ${DISTURBANCES[name]}
        fs.writeSync(1, require('./late.cjs'));
        process.exit();`,
    });
    const run = () => printed(project, [...REGISTER, 'main.cjs']);
    expect(await run()).toBe('right,true,true');
    project.write({ 'late.cjs': 'module.exports = WORD; // edited' });
    expect(await run()).toBe('right,true,true');
    project.write({ 'word.txt': 'newer' });
    expect(await run()).toBe('newer,true,true');
  });
});

test.concurrent('an edit to a file that the config gives to process.loadEnvFile is noticed', async () => {
  const project = createProject({
    'babel.config.cjs': `process.loadEnvFile();
      module.exports = { plugins: [${wordPlugin('process.env.GREETING')}] };`,
    '.env': 'GREETING=first',
    'main.cjs': 'console.log(WORD);',
  });
  const run = () => printed(project, [...REGISTER, 'main.cjs']);
  expect(await run()).toBe('first');
  project.write({ '.env': 'GREETING=second' });
  expect(await run()).toBe('second');
});

test.concurrent(onEveryNode('an edit to what an ES config imports, or reads, is noticed'), async () => {
  const project = createProject({
    'babel.config.js': `import { readFileSync } from 'node:fs';
      import { imported } from './imported.js';
      const read = readFileSync('read.txt', 'utf8');
      export default { plugins: [${wordPlugin('[imported, read]')}] };`,
    'imported.js': "export const imported = 'old';",
    'read.txt': 'old',
    'main.js': 'console.log(WORD);',
  });
  const run = () => printed(project, [...REGISTER, 'main.js']);
  expect(await run()).toBe('old,old');
  project.write({ 'imported.js': "export const imported = 'newer';" });
  expect(await run()).toBe('newer,old');
  project.write({ 'read.txt': 'newer' });
  expect(await run()).toBe('newer,newer');
});

test.concurrent("a config sees the tests' command line", async () => {
  const project = createProject({
    'babel.config.cjs': `module.exports = { plugins: [${wordPlugin('process.argv.slice(2)')}] };`,
    'main.cjs': 'console.log(WORD);',
  });
  expect(await printed(project, [...REGISTER, 'main.cjs', '--coverage'])).toBe('--coverage');
});

test.concurrent.each([
  [
    'a syntax error in an ES module',
    'export default { plugins: [ };',
    /babel\.config\.js[^]*Unexpected token/,
  ],
  [
    'each of several errors',
    "throw new AggregateError([new Error('one'), new Error('two')]);",
    /Error: one[^]*Error: two/,
  ],
])('a broken config shows %s', async (_, config, shown) => {
  const project = createProject({
    'babel.config.js': config,
    'main.cjs': '',
  });
  expect((await project.node([...REGISTER, 'main.cjs'])).stderr).toMatch(shown);
});

describe("when Babel's thread stops", () => {
  const ENDINGS = {
    'calls process.exit': ['process.exit(3)', 'process.exit(3)'],
    // From Node 24 on, V8 may end the whole process instead.
    ...(NODE_MAJOR < 24 && {
      'runs out of memory': [
        "for (const kept = []; kept.length < 1e7; ) kept.push({ own: {}, name: 'n' + kept.length })",
        'out of memory',
      ],
    }),
  };

  test.concurrent.each(Object.keys(ENDINGS))(
    'because a plugin %s, the error names the file',
    async (name) => {
      const [ending, told] = ENDINGS[name];
      const project = createProject({
        'babel.config.cjs': `module.exports = { plugins: [() => ({ visitor: { Program(_, { filename }) {
        if (filename.includes('fatal')) ${ending};
      } } })] };`,
        'fatal.js': 'export {};',
        'fatal.cjs': '',
        'fine.js': "export default 'still compiles';",
        'main.js': `for (const file of ['./fatal.js', './fatal.cjs']) await import(file).catch((error) => console.log(error.code, error.message));
        console.log((await import('./fine.js')).default);`,
      });
      const lines = (await printed(project, ['--max-old-space-size=128', ...REGISTER, 'main.js'])).split(
        '\n',
      );
      expect(lines).toEqual([
        expect.stringMatching(/^LIVESEAM_COMPILER_STOPPED .*fatal\.js: /),
        expect.stringMatching(/^LIVESEAM_COMPILER_STOPPED .*fatal\.cjs: /),
        'still compiles',
      ]);
      expect(lines[0]).toContain(told);
    },
  );

  test.concurrent('between two files, the next one is told why', async () => {
    const project = createProject({
      'babel.config.cjs':
        "setImmediate(() => { require('node:fs').writeFileSync('threw', ''); throw new Error('late mistake'); });",
      'next.cjs': '',
      'main.cjs': `const wait = setInterval(() => require('node:fs').existsSync('threw') && (clearInterval(wait), require('./next.cjs')), 10);`,
    });
    const { stderr } = await project.node([...REGISTER, 'main.cjs']);
    expect(stderr).toMatch(/LIVESEAM_COMPILER_STOPPED.*\.cjs: .*late mistake/);
  });

  test.concurrent('before it has run a line of ours, the error names the file too', async () => {
    const project = createProject({
      'node_modules/liveseam/dist/liveseam-compiler-thread.js': 'not JavaScript',
      'main.cjs': '',
    });
    expect((await project.node([...REGISTER, 'main.cjs'])).stderr).toMatch(
      /LIVESEAM_COMPILER_STOPPED.*main\.cjs/,
    );
  });
});

test.concurrent('Jest finds no open handle after the thread has worked for it', async () => {
  const project = createProject({
    'package.json': {
      babel: { plugins: ['liveseam/babel'] },
    },
    'app.js': "exports.word = require('./db.js').word;",
    'db.js': "exports.word = 'real';",
    'a.test.js': `const { requireWith } = require('liveseam');
      test('copies', () => expect(requireWith('./app.js', { './db.js': { word: 'fake' } }).word).toBe('fake'));`,
  });
  const report = JSON.parse(await printed(project, jestArgs(project, ['--detectOpenHandles', '--json'])));
  expect(report).toMatchObject({ numPassedTests: 1, openHandles: [] });
});
