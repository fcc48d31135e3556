const fs = require('node:fs');
const path = require('node:path');
const {
  CHECKOUT,
  MAIN,
  cold,
  createProject,
  mayMakeLinks,
  temporaryFolder,
  warm,
  wordPlugin,
} = require('../project');

const LOCAL_PLUGIN = { 'babel.config.json': { plugins: ['./word.js'] } };
const plugin = (expression, setup = '') => `${setup}\nmodule.exports = ${wordPlugin(expression)};`;

const CHANGES = {
  'the source': [{ 'main.js': `module.exports = 'old';` }, { 'main.js': `module.exports = 'new';` }],
  'a local plugin': [{ ...LOCAL_PLUGIN, 'word.js': plugin(`'old'`) }, { 'word.js': plugin(`'new'`) }],
  'a file that the config requires': [
    {
      'babel.config.js': `const word = require('./settings/word'); module.exports = { plugins: [${wordPlugin('word')}] };`,
      'settings/word.json': '"old"',
    },
    { 'settings/word.json': '"new"' },
  ],
  'a file that an ES config imports, two levels down': [
    {
      'babel.config.mjs': `import { word } from './a.mjs'; export default { plugins: [${wordPlugin('word')}] };`,
      'a.mjs': `export * from './b.mjs';`,
      'b.mjs': `export const word = 'old';`,
    },
    { 'b.mjs': `export const word = 'new';` },
  ],
  'a file that an ES plugin reads as it compiles': [
    {
      '.babelrc': { plugins: ['./word.mjs'] },
      'word.mjs': `import { readFileSync } from 'node:fs';
        export default ${wordPlugin(`readFileSync(new URL('word.txt', import.meta.url))`)};`,
      'word.txt': 'old',
    },
    { 'word.txt': 'new' },
  ],
  'an optional file appearing': [
    {
      ...LOCAL_PLUGIN,
      'word.js': plugin('word', `let word = 'old'; try { word = require('./local'); } catch {}`),
    },
    { 'local.js': `module.exports = 'new';` },
  ],
  'a patch to an installed plugin': [
    {
      'package.json': { babel: { plugins: ['word'] } },
      'node_modules/babel-plugin-word/package.json': { version: '1.0.0' },
      'node_modules/babel-plugin-word/index.js': plugin(`require('./lib/word')`),
      'node_modules/babel-plugin-word/lib/word.js': `module.exports = 'old';`,
    },
    { 'node_modules/babel-plugin-word/lib/word.js': `module.exports = 'new';` },
  ],
  'a patch to a package that the config requires': [
    {
      'babel.config.js': `const word = require('words'); module.exports = { plugins: [${wordPlugin('word')}] };`,
      'node_modules/words/package.json': { version: '1.0.0' },
      'node_modules/words/index.js': `module.exports = 'old';`,
    },
    { 'node_modules/words/index.js': `module.exports = 'new';` },
  ],
  'a patch to an ES package that an ES config imports': [
    {
      'babel.config.mjs': `import { word } from 'words'; export default { plugins: [${wordPlugin('word')}] };`,
      'node_modules/words/package.json': { version: '1.0.0', type: 'module', exports: './index.js' },
      'node_modules/words/index.js': `export * from './word.js';`,
      'node_modules/words/word.js': `export const word = 'old';`,
    },
    { 'node_modules/words/word.js': `export const word = 'new';` },
  ],
  'the version of a package behind a plugin': [
    {
      'package.json': { babel: { plugins: ['word'] } },
      'node_modules/babel-plugin-word/package.json': { version: '1.0.0', dependencies: { words: '*' } },
      'node_modules/babel-plugin-word/index.js': plugin(`require('words')`),
      'node_modules/words/package.json': { version: '1.0.0' },
      'node_modules/words/index.js': `module.exports = 'old';`,
    },
    {
      'node_modules/words/package.json': { version: '1.0.1' },
      'node_modules/words/index.js': `module.exports = 'new';`,
    },
  ],
};

test.concurrent.each(Object.keys(CHANGES))('notices %s', async (name) => {
  const [before, after] = CHANGES[name];
  const project = createProject({ 'main.js': MAIN, ...before });
  expect(await project.main()).toEqual(cold('old'));
  expect(await project.main()).toEqual(warm('old'));
  expect(await project.write(after).main()).toEqual(cold('new'));
});

const LINKED = {
  'a plugin': ['node_modules/babel-plugin-word', '../NAME', { '.babelrc': { plugins: ['word'] } }],
  'a file that the config requires': [
    'current.js',
    'NAME/index.js',
    { 'babel.config.js': `module.exports = { plugins: [require('./current')] };` },
  ],
  'a file that an ES config imports': [
    'current.js',
    'NAME/index.js',
    { 'babel.config.mjs': `import word from './current.js'; export default { plugins: [word] };` },
  ],
};

if (mayMakeLinks()) {
  test.concurrent.each(Object.keys(LINKED))('notices that the link to %s leads elsewhere', async (name) => {
    const [link, target, config] = LINKED[name];
    const project = createProject({
      'main.js': MAIN,
      'old/index.js': plugin(`'old'`),
      'new/index.js': plugin(`'new'`),
      ...config,
    });
    fs.symlinkSync(target.replace('NAME', 'old'), project.path(link));
    expect(await project.main()).toEqual(cold('old'));
    expect(await project.clone().main()).toEqual(warm('old'));
    fs.unlinkSync(project.path(link));
    fs.symlinkSync(target.replace('NAME', 'new'), project.path(link));
    expect(await project.main()).toEqual(cold('new'));
  });
}

test.concurrent('notices a config appearing', async () => {
  const project = createProject({ 'src/main.js': MAIN, 'word.js': plugin(`'new'`) });
  const main = () => project.run(({ evaluate }) => evaluate('src/main.js'));
  expect(await main()).toEqual(cold('untouched'));
  project.write({ 'src/.babelrc': { plugins: ['../word.js'] } });
  expect(await main()).toEqual(cold('new'));
});

test.concurrent(
  'notices the variables that are read, and no others, and stores none of their values',
  async () => {
    const project = createProject({
      'main.js': MAIN,
      ...LOCAL_PLUGIN,
      'word.js': plugin(`env.SHOP_WORD + ' ' + state.file.opts.envName`, 'const { env } = process;'),
    });
    const env = { SHOP_WORD: 'old', SHOP_OTHER: '1' };
    expect(await project.main({ env })).toEqual(cold('old test'));
    const noise = {
      SHOP_OTHER: '2',
      CI: 'yes',
      TERM: 'other',
      NO_COLOR: '1',
      NODE_V8_COVERAGE: temporaryFolder(),
    };
    expect(await project.main({ env: { ...env, ...noise } })).toEqual(warm('old test'));
    expect(await project.main({ env: { ...env, BABEL_ENV: 'staging' } })).toEqual(cold('old staging'));
    expect(await project.main({ env: { SHOP_WORD: 'new' } })).toEqual(cold('new test'));
    const records = project.cacheFiles().map((file) => fs.readFileSync(file, 'utf8'));
    expect(records.join()).toMatch(/"env:SHOP_WORD":"[a-p]{16}"/);
  },
);

test.concurrent('notices the browserslist', async () => {
  const project = createProject({
    'main.js': MAIN,
    'babel.config.js': `module.exports = { plugins: [${wordPlugin('state.file.opts.targets.chrome')}] };`,
    '.browserslistrc': 'chrome 90',
  });
  expect(await project.main()).toEqual(cold('90.0.0'));
  expect(await project.write({ '.browserslistrc': 'chrome 91' }).main()).toEqual(cold('91.0.0'));
});

test.concurrent('notices another build or version of Liveseam', async () => {
  const project = createProject({ 'main.js': `require('./other');` }).install('@babel/core');
  const installed = project.path('node_modules/liveseam');
  fs.unlinkSync(installed);
  for (const name of ['package.json', 'dist']) {
    fs.cpSync(path.join(CHECKOUT, name), path.join(installed, name), { recursive: true });
  }
  const compile = () => project.run(({ compile }) => compile('main.js').outline.format);
  expect(await compile()).toEqual(cold('commonjs'));
  expect(await compile()).toEqual(warm('commonjs'));
  const bundle = path.join(installed, 'dist/liveseam-compiler.js');
  fs.writeFileSync(bundle, fs.readFileSync(bundle, 'utf8').replace(/build-\w{12}/, 'build-another'));
  expect(await compile()).toEqual(cold('commonjs'));
  project.write({
    'node_modules/liveseam/package.json': { ...require('../../../package.json'), version: '99.0.0' },
  });
  expect(await compile()).toEqual(cold('commonjs'));
});

test.concurrent('does not credit a new config with what a running process makes of the old one', async () => {
  const project = createProject({
    ...LOCAL_PLUGIN,
    'word.js': plugin(`'old'`),
    'first.js': MAIN,
    'main.js': MAIN,
  });
  const { value } = await project.run(({ evaluate, fs }) => {
    evaluate('first.js');
    fs.writeFileSync('word.js', fs.readFileSync('word.js', 'utf8').replace('old', 'new'));
    return evaluate('main.js');
  });
  expect(value).toBe('old');
  expect(await project.main()).toEqual(cold('new'));
});

test.concurrent('stays warm in a clone, except for output that holds the old path', async () => {
  const project = createProject({
    ...LOCAL_PLUGIN,
    'word.js': plugin('state.filename'),
    'main.js': MAIN,
    'plain.js': 'module.exports = 1;',
  }).clone();
  await project.run(({ evaluate }) => [evaluate('main.js'), evaluate('plain.js')]);
  const clone = project.clone();
  expect(await clone.run(({ evaluate }) => evaluate('plain.js'))).toEqual(warm(1));
  expect(await clone.main()).toEqual(cold(clone.path('main.js')));
});

test.concurrent('remembers that a preset is missing, until it is installed', async () => {
  const project = createProject({ 'main.ts': 'enum Mode { On }' });
  const run = () => project.run(({ failure }) => failure('main.ts').code.slice(0, 8));
  expect([await run(), await run()]).toEqual([cold('LIVESEAM'), warm('LIVESEAM')]);
  project.install('@babel/preset-typescript');
  expect(await run()).toEqual(cold('var Mode'));
});
