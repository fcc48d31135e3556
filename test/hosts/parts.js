// What several hosts have in common.

const SET_UP = './set-up/set-up.js';

// A file, because runners reorder, indent or hide what tests print.
const REPORT = `
const { appendFileSync } = process.getBuiltinModule('node:fs');
export const report = (line) => appendFileSync('cases.log', line + '\\n');
`;

const runnerWith = (imports, declare) =>
  `${imports}\nexport const declare = (name, body) => ${declare};${REPORT}`;

const GLOBAL_IT = runnerWith('', 'it(name, body)');
const NODE_TEST = runnerWith("import { test } from 'node:test';", 'test(name, body)');

// The cases hold JSX and `using`.
const presets = [
  ['@babel/preset-env', { targets: { node: '20' } }],
  ['@babel/preset-react', { runtime: 'automatic', development: true }],
];

/** `liveseam/register` adds the plugin itself. */
const PRESETS_ONLY = { 'babel.config.json': { presets } };
const WITH_PLUGIN = { 'babel.config.json': { presets, plugins: ['liveseam/babel'] } };

/** For hosts that compile to CommonJS, which has no top-level await. */
const CANNOT_AWAIT = { 'async-factories': 'LIVESEAM_ASYNC_FACTORY' };

const TSCONFIG = {
  compilerOptions: {
    allowJs: true,
    isolatedModules: true,
    jsx: 'react-jsx',
    module: 'commonjs',
    target: 'es2022',
    rootDir: '.',
    outDir: 'out',
  },
};

/** tsc has a module read its own `export const` from `exports`, so an assignment reaches that without Liveseam too. */
const AS_UNDER_TSC = {
  "assigning to a namespace reaches importers, and not the module's own code":
    'Expected ["assigned","assigned","real real real 5"], got ["assigned","assigned","real real assigned 5"]',
};

/** For the less common hosts: a Node with each kind of module hooks. Every Node would make CI too long. */
const ON_EACH_HOOK_STYLE = { matrixOnly: true, onlyOn: [20, 24], inFullOn: [20] };

module.exports = {
  ON_EACH_HOOK_STYLE,
  AS_UNDER_TSC,
  TSCONFIG,
  CANNOT_AWAIT,
  GLOBAL_IT,
  PRESETS_ONLY,
  NODE_TEST,
  SET_UP,
  WITH_PLUGIN,
  runnerWith,
};
