// The Babel set-ups that a fixture can name. It joins several with "+", in the order of the config.
const { dirname, extname } = require('node:path');
const { IS_BABEL_7, tool, transform } = require('./babel');
const EARLIER = require('./earlier-compilers');

const plugin = (name, options = {}) => ({ plugins: [[tool(name), options]] });
const preset = (name, options = {}) => ({ presets: [[tool(name), options]] });
const toCommonJs = (options) => ({
  ...plugin('@babel/plugin-transform-modules-commonjs', options),
  format: 'commonjs',
});
const es5 = (modules) => preset('@babel/preset-env', { targets: { ie: '11' }, modules });
const decorators = (version) => plugin('@babel/plugin-proposal-decorators', { version });

function esbuild(code, file) {
  const loader = extname(file).slice(1);
  return require('esbuild').transformSync(code, { loader, target: 'node20' }).code;
}

const SETUPS = {
  esm: () => ({}),
  cjs: () => toCommonJs(),
  lazy: () => toCommonJs({ lazy: () => true }),
  script: () => ({ format: 'commonjs', sourceType: 'script' }),
  es5: () => ({ ...es5('commonjs'), format: 'commonjs' }),
  amd: () => es5('amd'),
  'es5-esm': () => es5(false),
  runtime: () => plugin('@babel/plugin-transform-runtime'),
  attributes: () => ({ syntax: IS_BABEL_7 ? ['importAttributes'] : [] }),
  using: () => preset('@babel/preset-env', { targets: { node: '20' }, modules: false }),
  ts: () =>
    preset(
      '@babel/preset-typescript',
      IS_BABEL_7 ? { allowDeclareFields: true } : { onlyRemoveTypeImports: false },
    ),
  'ts-later': () => ({ syntax: ['typescript'], later: esbuild }),
  flow: () => preset('@babel/preset-flow'),
  'flow-later': () => ({
    syntax: ['flow'],
    later: (code) => transform(code, preset('@babel/preset-flow')).code,
  }),
  classic: () => preset('@babel/preset-react', { runtime: 'classic' }),
  automatic: () => preset('@babel/preset-react', { runtime: 'automatic', development: false }),
  'jsx-later': () => ({ syntax: ['jsx'], later: esbuild }),
  decorators: () => decorators(IS_BABEL_7 ? '2023-05' : '2023-11'),
  'decorators-later': () => ({ syntax: ['decorators'], later: esbuild }),
  legacy: () => decorators('legacy'),
  parameters: () => plugin('babel-plugin-parameter-decorator'),
  'legacy-later': () => ({
    syntax: ['typescript', 'decorators-legacy'],
    later(code) {
      const tsconfigRaw = { compilerOptions: { experimentalDecorators: true } };
      return require('esbuild').transformSync(code, { loader: 'ts', tsconfigRaw }).code;
    },
  }),
  resolver: (file) => plugin('babel-plugin-module-resolver', { cwd: dirname(file), alias: { '~': '.' } }),
  emotion: () => plugin('@emotion/babel-plugin', { autoLabel: 'always', sourceMap: false }),
  lodash: () => ({
    ...plugin('babel-plugin-lodash'),
    later: (code) => code.replace(/"(lodash\/\w+)"/g, '"$1.js"'),
  }),
  istanbul: () => plugin('babel-plugin-istanbul', { exclude: [] }),
  twice: () => ({ twice: true }),
  ...Object.fromEntries(
    Object.entries(EARLIER).map(([name, compile]) => [
      name,
      () => ({ earlier: [compile], format: 'commonjs', sourceType: 'script' }),
    ]),
  ),
};

/** `ours` goes where the set-up says "liveseam", else first. */
function readSetup(name, file, ours) {
  const names = name.split('+');
  if (!names.includes('liveseam')) names.unshift('liveseam');
  const parts = names.map((each) => (each === 'liveseam' ? { plugins: ours } : SETUPS[each](file)));
  const all = (key) => parts.flatMap((part) => part[key] ?? []);
  const merged = Object.assign({ format: 'module', sourceType: 'module' }, ...parts);
  return {
    ...merged,
    plugins: all('plugins'),
    presets: all('presets'),
    syntax: all('syntax'),
    earlier: all('earlier'),
  };
}

module.exports = { readSetup };
