// In a bundle, the plugin decides as it compiles whether an import with no names runs before the mocks.
const { createProject, expectSuccess } = require('../../support');

const testFile = (head, more = '') => `${head}
  import { hoisted, mock } from 'liveseam';
  import { word } from './words.js';
  ${more}
  mock('./words.js', () => ({ word: globalThis.setting }));
  console.log(word);`;

const FILES = {
  'babel.config.json': { plugins: [['liveseam/babel', { enabled: true }]] },
  'words.js': "export const word = 'real';",
  'settings.js': "globalThis.setting = `${globalThis.prefix ?? ''}set`;",
  'by-path.js': testFile("import './settings.js';"),
  'after-callback.js': testFile("import './settings.js';", "hoisted(() => (globalThis.prefix = 're'));"),
  'by-alias.js': testFile("import '@/settings.js';"),
  'build.js': `import webpack from 'webpack';
    webpack({
      mode: 'development',
      entry: Object.fromEntries(process.argv.slice(2).map((name) => [name, './' + name + '.js'])),
      output: { filename: '[name].cjs', asyncChunks: false, publicPath: '' },
      resolve: { alias: { '@': process.cwd() } },
      module: { rules: [{ exclude: /node_modules/, loader: 'babel-loader' }] },
    }, () => {});`,
};

test('an import with no names runs before the factories, or a warning says why it does not', async () => {
  const project = createProject(FILES);
  const names = ['by-path', 'after-callback', 'by-alias'];
  expectSuccess(await project.node(['build.js', ...names]));
  const runs = await Promise.all(names.map((name) => project.node([`dist/${name}.cjs`])));
  expect(runs.map(({ output }) => output)).toEqual([
    'set\n',
    expect.stringMatching(/^(?=[^]*^reset$)[^]*CANNOT_HOIST.*after-callback.js mocks.*before its hoisted/m),
    expect.stringMatching(/CANNOT_HOIST. "@\/settings.js" loads after the mocks of by-alias.js/),
  ]);
});
