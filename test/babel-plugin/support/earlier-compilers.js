// The compilers that may have a file before the plugin does. Each makes CommonJS.
const { extname } = require('node:path');
const { fromMatrix } = require('../../support/tools');
const { tool, transform } = require('./babel');

function tsc(code, fileName, options) {
  const compilerOptions = {
    module: 'commonjs',
    target: 'es2022',
    esModuleInterop: true,
    experimentalDecorators: true,
    emitDecoratorMetadata: true,
    ignoreDeprecations: '6.0',
    inlineSourceMap: true,
    ...options,
  };
  return require('typescript').transpileModule(code, { fileName, compilerOptions }).outputText;
}

function swc(code, filename) {
  const jsc = {
    target: 'es2022',
    parser: { syntax: 'typescript', decorators: true },
    transform: {
      legacyDecorator: true,
      decoratorMetadata: true,
      verbatimModuleSyntax: extname(filename) === '.js',
    },
  };
  const settings = { filename, jsc, module: { type: 'commonjs' }, sourceMaps: 'inline', swcrc: false };
  return require(fromMatrix(['@swc/core'])['@swc/core']).transformSync(code, settings).code;
}

const esbuild = (code, sourcefile) =>
  require('esbuild').transformSync(code, {
    sourcefile,
    loader: extname(sourcefile).slice(1),
    format: 'cjs',
    platform: 'node',
    target: 'node20',
    keepNames: true,
    supported: { 'dynamic-import': false },
    sourcemap: 'inline',
    tsconfigRaw: { compilerOptions: { experimentalDecorators: true } },
  }).code;

const babel = (code, filename) =>
  transform(code, {
    filename,
    presets: [
      [tool('@babel/preset-env'), { targets: { node: '20' }, modules: 'commonjs' }],
      tool('@babel/preset-typescript'),
    ],
    sourceMaps: 'inline',
  }).code;

/** As Jest and nyc do it, on the output of the others. */
const counted = (code, filename) =>
  transform(code, {
    filename: filename.replace(/\.\w+$/, '.js'),
    sourceType: 'script',
    plugins: [[tool('babel-plugin-istanbul'), { exclude: [] }]],
    sourceMaps: 'inline',
  }).code;

module.exports = {
  'after-tsc': tsc,
  'after-tsc-es5': (code, file) => tsc(code, file, { target: 'es5', downlevelIteration: true }),
  'after-swc': swc,
  'after-esbuild': esbuild,
  'after-babel': babel,
  'after-istanbul': counted,
};
