// What several hosts have in common.

const REGISTER = ['--import', 'liveseam/register'];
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

module.exports = {
  CANNOT_AWAIT,
  GLOBAL_IT,
  PRESETS_ONLY,
  NODE_TEST,
  REGISTER,
  SET_UP,
  WITH_PLUGIN,
  runnerWith,
};
