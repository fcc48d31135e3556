// A suite in which every name misleads: tests are named like modules, and modules and set-up files like tests.
const { expectSuccess, withoutExperimentalNotices } = require('../../../support');

const SYNTAX = {
  js: {
    take: (names, path) => `import { ${names} } from '${path}';`,
    load: (path) => `import '${path}';`,
    give: (name, value) => `export const ${name} = ${value};`,
  },
  cjs: {
    take: (names, path) => `const { ${names} } = require('${path}');`,
    load: (path) => `require('${path}');`,
    give: (name, value) => `exports.${name} = ${value};`,
  },
};

/** Writes the files of a suite in one of the two syntaxes. Each test prints what it saw. */
function suiteIn(extension) {
  const { take, load, give } = SYNTAX[extension];
  const at = (name) => `../lib/${name}.${extension}`;
  const mocking = (name, value) =>
    `${take(`mock`, 'liveseam')} mock('${at(name)}', () => ({ ${name}: () => '${value}' }));`;
  const show = (name) => `() => console.log('saw ${name}:', atLoad, report())`;
  const takeReport = take('atLoad, report', at('openapi-spec'));
  const library = {
    sky: give('sky', "() => 'real'"),
    sea: give('sea', "() => 'real'"),
    'ab-test': `${take('sky', at('sky'))} ${take('sea', at('sea'))} ${give('both', '() => `${sky()}/${sea()}`')}`,
    'openapi-spec': `${take('both', at('ab-test'))} ${give('atLoad', 'both()')} ${give('report', '() => both()')}`,
    'setup-test': mocking('sea', 'set-up'),
    'fake-sky.test': mocking('sky', 'helper'),
  };
  const inFolder = (folder, files) =>
    Object.fromEntries(Object.entries(files).map(([name, text]) => [`${folder}/${name}.${extension}`, text]));
  return {
    ...SYNTAX[extension],
    at,
    mocking,
    show,
    takeReport,
    inFolder,
    library: inFolder('lib', library),
    setUp: `./lib/setup-test.${extension}`,
    /** Three test files. `declare(name, body)` gives the code for one test. */
    tests: (declare) =>
      inFolder('test', {
        a: `${takeReport} ${mocking('sky', 'a')} ${declare('a', show('a'))}`,
        b: `${takeReport} ${declare('b', show('b'))}`,
        c: `${load(at('fake-sky.test'))} ${takeReport} ${declare('c', show('c'))}`,
      }),
    paths: ['a', 'b', 'c'].map((name) => `test/${name}.${extension}`),
  };
}

/** What a test prints that sees these values, both as its modules load and later. */
const seeing = (name, values) => `${name}: ${values} ${values}`;

/** What the three test files must print. */
const keptApart = (sea = 'set-up') => [
  seeing('a', `a/${sea}`),
  seeing('b', `real/${sea}`),
  seeing('c', `helper/${sea}`),
];

const seenIn = (output) => (output.match(/(?<=saw )\w+: \S+ \S+/g) ?? []).sort();

/** What the tests of a run printed. The run must pass without a warning. */
async function seenBy(project, args, options) {
  const { output, stderr } = expectSuccess(await project.node(args, options));
  expect(withoutExperimentalNotices(stderr)).not.toMatch(/LIVESEAM/);
  expect(output).not.toMatch(/LIVESEAM/);
  return seenIn(output);
}

module.exports = { keptApart, seeing, seenBy, seenIn, suiteIn };
