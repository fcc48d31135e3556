// Old versions of Mocha, and its parallel mode with too few jobs to start a worker.
// @also-on node-24
const { REGISTER, createProject, expectSuccess, fromMatrix, mochaArgs } = require('../../support');

const IN_COMMONJS = {
  'package.json': { liveseam: { autoRestore: true } },
  'sky.js': "exports.sky = () => 'real';",
  'report.js': "exports.atLoad = require('./sky.js').sky();",
  'test/a.js': `
    const { mock, spyOn } = require('liveseam');
    const { atLoad } = require('../report.js');
    mock('../sky.js', () => ({ sky: () => 'fake' }));
    describe('a', () => {
      beforeEach(() => spyOn(Math, 'sign').mockReturnValue('spy'));
      it('mocks', () => console.log('a saw', atLoad, Math.sign(2)));
    });`,
  'test/b.js': `
    const { atLoad } = require('../report.js');
    describe('b', () => it('does not', () => console.log('b saw', atLoad, Math.sign(2))));`,
};
const IN_ES_MODULES = {
  'sky.js': "export const sky = () => 'real';",
  'report.js': "import { sky } from './sky.js'; export const atLoad = sky();",
  'test/a.js': `
    import { mock } from 'liveseam';
    import { atLoad } from '../report.js';
    mock('../sky.js', async () => ({ sky: () => 'fake' }));
    it('mocks', () => console.log('a saw', atLoad));`,
  'test/b.js': `
    import { atLoad } from '../report.js';
    it('does not', () => console.log('b saw', atLoad));`,
};

const seenIn = ({ stdout }) => stdout.match(/\w saw .*/g);

function runOldMocha(version, files) {
  const project = createProject(files, { links: fromMatrix(['mocha'], `mocha-${version}`) });
  // The `mocha` command of these versions starts `_mocha` in a new process, without Node's flags.
  return project.node([...REGISTER, project.bin('mocha', '_mocha'), '--timeout', '0']);
}

test.concurrent('Mocha 5 is refused, with the oldest version that works', async () => {
  const { status, output } = await runOldMocha('5', IN_COMMONJS);
  expect(output).toMatch(/LIVESEAM_UNSUPPORTED.*Mocha 6 or later/);
  expect(status).toBe(1);
});

test.concurrent('Mocha 6.0 keeps mocks and spies apart', async () => {
  const result = expectSuccess(await runOldMocha('6', IN_COMMONJS));
  expect(seenIn(result)).toEqual(['a saw fake spy', 'b saw real 1']);
});

test.concurrent('Mocha 7.1 runs ES modules', async () => {
  const result = expectSuccess(await runOldMocha('7.1', IN_ES_MODULES));
  expect(seenIn(result)).toEqual(['a saw fake', 'b saw real']);
});

test.concurrent.each([
  ['--jobs=1', '--node-option=import=liveseam/register'],
  ['--jobs=0', '--require=./register.cjs'],
])('--parallel runs ES modules with %s and %s, and reports a failure', async (...flags) => {
  const project = createProject({
    ...IN_ES_MODULES,
    // Mocha is a link here, and would not find the package by its name.
    'register.cjs': "require('liveseam/register');",
    'test/c.js': "it('fails', () => { throw new Error(); });",
  });
  const result = await project.node(mochaArgs(project, ['--parallel', ...flags], []));
  expect(seenIn(result)).toEqual(['a saw fake', 'b saw real']);
  expect(result.stdout).toMatch(/2 passing[^]*1 failing/);
  expect(result.status).toBe(1);
});
