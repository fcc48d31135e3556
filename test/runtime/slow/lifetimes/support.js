// A library whose functions a test patches, and a way to print what they give.
const { createProject, expectSuccess } = require('../../../support');

const NAMES = ['a', 'b', 'c', 'd'];

const HEAD = `
  import { fn, mock, replace, restoreAll, scope, spyOn } from 'liveseam';
  import * as lib from './lib.js';
  const patch = (name, value) => spyOn(lib, name).mockReturnValue(value);
  const look = (label) => console.log('saw', label + ':', lib.all());
  const pause = (time = 1) => new Promise((resolve) => setTimeout(resolve, time));`;

const LIB = `${NAMES.map((name) => `export const ${name} = () => '-';`).join('\n')}
  export const all = () => [${NAMES.map((name) => `${name}()`)}].join(' ');`;

/** Each of `suite` gets the head above. `files` are written as they are. */
const projectWith = (suite, files = {}, options = {}) =>
  createProject(
    {
      'lib.js': LIB,
      ...Object.fromEntries(Object.entries(suite).map(([path, code]) => [path, `${HEAD}\n${code}`])),
      ...files,
    },
    options,
  );

const autoRestoring = (type = 'module') => ({ 'package.json': { type, liveseam: { autoRestore: true } } });

// A file, because runners reorder, indent or hide what tests print.
const REPORT_TO_FILE = `export const report = (line) => process.getBuiltinModule('node:fs').appendFileSync('seen.log', line + '\\n');`;

const seenIn = (output) => (output.match(/(?<=saw )[\w ]+: .*/g) ?? []).sort();

/** What the tests of a run printed. The run must pass without a warning. */
async function seenBy(project, args) {
  const { output } = expectSuccess(await project.node(args));
  expect(output).not.toMatch(/LIVESEAM/);
  return seenIn(output);
}

module.exports = { REPORT_TO_FILE, autoRestoring, projectWith, seenBy, seenIn };
