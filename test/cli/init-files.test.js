// `liveseam init` loses nothing: it leaves the files that others have changed, and those that Git ignores.
const { chmodSync, readlinkSync, statSync, symlinkSync } = require('node:fs');
const { IS_WINDOWS, createProject, expectSuccess } = require('../support');
const { init, testedBy } = require('./init-support');

const onPosix = IS_WINDOWS ? test.skip : test.concurrent;

const FAILING_SET_UP = { setupFiles: ['./set-up.js'] };
const FAILS = "throw new Error('No database');";

test.concurrent('a file that is saved during the proof stays, and so does the rest of the edit', async () => {
  const project = createProject({
    'package.json': testedBy('jest', { jest: FAILING_SET_UP }),
    'set-up.js': `require('fs').appendFileSync('package.json', '\\n\\n');\n${FAILS}`,
  });
  const { status, stderr, changes } = await init(project);
  expect(status).toBe(1);
  expect(stderr).toMatch(/has changed package\.json, .* package\.json, jest\.config\.js stays/);
  expect(changes).toEqual({
    'package.json': expect.stringMatching(/\n\n$/),
    'jest.config.js': expect.stringContaining('./set-up.js'),
  });
});

test.concurrent("a file that is saved in the proof's new folder stays", async () => {
  const project = createProject({
    'package.json': testedBy('node -r ./save.cjs --test'),
    'save.cjs': "require('fs').writeFileSync('test/mine.txt', 'Mine');",
  });
  const { changes } = expectSuccess(await init(project));
  expect(changes).toEqual({ 'package.json': expect.any(String), 'test/': null, 'test/mine.txt': 'Mine' });
});

onPosix('an undo gives a removed file its mode back', async () => {
  const project = createProject({
    'package.json': testedBy('jest'),
    'jest.config.json': FAILING_SET_UP,
    'set-up.js': FAILS,
  });
  chmodSync(project.path('jest.config.json'), 0o600);
  const { stderr, changes } = await init(project);
  expect(stderr).toContain('The edit was undone');
  expect(changes).toEqual({});
  expect(statSync(project.path('jest.config.json')).mode & 0o777).toBe(0o600);
});

onPosix('a config that is a link stays one', async () => {
  const project = createProject({ 'package.json': testedBy('jest'), 'shared.json': {} });
  symlinkSync('shared.json', project.path('jest.config.json'));
  const { changes } = expectSuccess(await init(project, ['--no-proof']));
  expect(Object.keys(changes).sort()).toEqual(['jest.liveseam.cjs', 'package.json']);
  expect(readlinkSync(project.path('jest.config.json'))).toBe('shared.json');
});

async function expectLinesFor(project, file) {
  const { status, stderr, changes } = await init(project);
  expect({ status, changes }).toEqual({ status: 1, changes: {} });
  expect(stderr).toContain(`${file} is ignored by Git`);
}

test.concurrent.each([
  ['is there', 'jest.config.js', { 'jest.config.js': 'module.exports = {};' }],
  ['would be made', 'jest.config.js', {}],
  ['would be removed', 'jest.config.json', { 'jest.config.json': {} }],
])('an ignored config that %s is left to the user', (_, file, files) =>
  expectLinesFor(createProject({ 'package.json': testedBy('jest'), '.gitignore': file, ...files }), file),
);

onPosix('a link into an ignored folder is not written through', () => {
  const project = createProject({ 'package.json': testedBy('mocha'), '.gitignore': 'made/', 'made/a': {} });
  symlinkSync('made/a', project.path('.mocharc.json'));
  return expectLinesFor(project, '.mocharc.json');
});

test.concurrent("the proof's files stay out of an ignored folder", async () => {
  const project = createProject({
    'package.json': testedBy('node --test out/'),
    '.gitignore': 'out/',
    'out/a.test.js': '',
  });
  expect(expectSuccess(await init(project)).stdout).toMatch(/Running test\/.*\n.*\nLiveseam works/);
});
