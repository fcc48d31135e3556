// The command around the conversions: which files it takes, what it writes, and what it says.
const {
  chmodSync,
  lstatSync,
  readdirSync,
  readFileSync,
  statSync,
  symlinkSync,
  writeFileSync,
} = require('node:fs');
const { IS_WINDOWS, ROOT, createProject, expectSuccess } = require('../support');
const { liveseam } = require('./command');

const OLD = "jest.mock('node:os');\ntest('a', () => {});\n";
const NEW = "import { mock } from 'liveseam';\nmock('node:os');\ntest('a', () => {});\n";

const migrate = (project, ...args) => liveseam(project, 'migrate', ...args);
const changedIn = (project, names) => names.filter((name) => project.read(name) !== OLD);
const withOld = (names) => Object.fromEntries(names.map((name) => [name, OLD]));

test.concurrent('--help and --version work for each command, and a mistake exits with 2', async () => {
  const project = createProject();
  const { version } = require(`${ROOT}/package.json`);
  for (const command of [[], ['init'], ['migrate']]) {
    expect((await liveseam(project, ...command, '--help')).stdout).toContain(
      ['Usage: liveseam', ...command].join(' '),
    );
    expect((await liveseam(project, ...command, '--version')).stdout).toBe(`${version}\n`);
  }
  expect(await liveseam(project, 'toString')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('no command "toString"'),
  });
  expect(await migrate(project, '--dry')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("'--dry'"),
  });
});

test.concurrent(
  'it takes the project without packages and ignored files, or the paths that are given',
  async () => {
    const names = [
      'a.test.js',
      'b c/d.test.js',
      'e/f.spec.js',
      'e/built.js',
      'out/g.test.js',
      'node_modules/h/index.js',
    ];
    const project = createProject({ ...withOld(names), '.gitignore': 'out/', 'e/.gitignore': 'built.js' });
    expect(await migrate(project, 'a.test.js', 'nowhere')).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('"nowhere"'),
    });
    expect(changedIn(project, names)).toEqual([]);
    expectSuccess(await migrate(project, 'b c', '**/*.spec.js'));
    expect(changedIn(project, names)).toEqual(['b c/d.test.js', 'e/f.spec.js']);
    expectSuccess(await migrate(project));
    expect(changedIn(project, names)).toEqual(['a.test.js', 'b c/d.test.js', 'e/f.spec.js']);
    expect(expectSuccess(await migrate(project, 'out')).stdout).toContain('"out" is left alone');
    expect(project.read('out/g.test.js')).toBe(OLD);
  },
);

test.concurrent('--dry-run writes nothing, and its diff gives what a real run does', async () => {
  const project = createProject({ 'a.test.js': OLD });
  const { stdout } = expectSuccess(await migrate(project, '--dry-run'));
  expect(project.read('a.test.js')).toBe(OLD);
  project.write({ 'changes.diff': stdout });
  expectSuccess(await project.run('git', ['apply', 'changes.diff']));
  expect(project.read('a.test.js')).toBe(NEW);
  expect((await migrate(project)).stdout).toBe('There is nothing to convert.\n');
});

test.concurrent(
  'a file that cannot be read or parsed is named and left, and the others are converted',
  async () => {
    const broken = `${OLD}const = 1;\n`;
    const latin1 = Buffer.from(`// caf\u00e9\n${OLD}`, 'latin1');
    const project = createProject({ 'a.test.js': broken, 'c.test.js': OLD });
    writeFileSync(project.path('b.test.js'), latin1);
    writeFileSync(project.path('no-mocks.js'), Buffer.from('// caf\u00e9', 'latin1'));
    const { status, stderr } = await migrate(project);
    expect(status).toBe(1);
    expect(stderr).not.toContain('no-mocks.js');
    expect(stderr).toMatch(
      /a\.test\.js:3 it does not parse: Unexpected token\.\n.*b\.test\.js it is not UTF-8/,
    );
    expect([project.read('a.test.js'), project.read('c.test.js')]).toEqual([broken, NEW]);
    expect(readFileSync(project.path('b.test.js')).equals(latin1)).toBe(true);
  },
);

(IS_WINDOWS ? test.skip : test.concurrent)(
  'a file keeps its mode and its link, and no draft stays',
  async () => {
    const project = createProject({ 'real/a.test.js': OLD });
    chmodSync(project.path('real/a.test.js'), 0o750);
    symlinkSync('real/a.test.js', project.path('link.test.js'));
    expectSuccess(await migrate(project, 'link.test.js'));
    expect([project.read('real/a.test.js'), statSync(project.path('real/a.test.js')).mode & 0o777]).toEqual([
      NEW,
      0o750,
    ]);
    expect([
      lstatSync(project.path('link.test.js')).isSymbolicLink(),
      readdirSync(project.path('real')),
    ]).toEqual([true, ['a.test.js']]);
  },
);

test.concurrent('a call that stays is listed with the line that it has afterwards', async () => {
  const project = createProject({ 'a.test.js': `${OLD}jest.mock(name);\n` });
  expect((await migrate(project, '--dry-run')).stdout).toContain(
    'a.test.js:3 jest.mock: its path is computed',
  );
  expect(expectSuccess(await migrate(project)).stdout).toContain(
    'a.test.js:4 jest.mock: its path is computed',
  );
});

test.concurrent('a large project shows progress', async () => {
  const project = createProject(withOld(Array.from({ length: 100 }, (_, index) => `${index}.test.js`)));
  const { stdout, stderr } = expectSuccess(await migrate(project));
  expect(stderr).toContain('Reading files: 50/100');
  expect(stdout).toContain('Converted 100 of 100 calls, in 100 files.');
});

test.concurrent(
  'from a package of a workspace, it leaves what Git ignores and nested repositories',
  async () => {
    const left = ['app/dist/a.test.js', 'app/local/a.test.js', 'app/vendor/lib/a.test.js'];
    const names = ['app/a.test.js', 'app/dist/tracked.test.js', ...left];
    const project = createProject({
      ...withOld(names),
      'app/package.json': { type: 'module' },
      '.gitignore': 'dist/\nnode_modules',
    });
    for (const args of [['init'], ['init', 'app/vendor/lib'], ['add', '--force', 'app/dist/tracked.test.js']])
      expectSuccess(await project.run('git', args));
    project.write({ '.git/info/exclude': 'local/' });
    const inApp = (...args) =>
      project.node([project.bin('liveseam'), 'migrate', ...args], { cwd: project.path('app') });
    expectSuccess(await inApp());
    expectSuccess(await inApp('dist/a.test.js', 'vendor', '**/*.js'));
    expect(changedIn(project, names)).toEqual(['app/a.test.js', 'app/dist/tracked.test.js']);
  },
);

test.concurrent('a file that is saved after it was read is named, and keeps what was saved', async () => {
  // The preload stands for an editor, which saves the first file as soon as the command reads the second.
  const project = createProject({
    ...withOld(['a.test.js', 'b.test.js']),
    'editor.cjs': `const fs = require('node:fs');
      const { readFileSync } = fs;
      fs.readFileSync = (path, ...rest) => {
        if (String(path).endsWith('b.test.js')) fs.writeFileSync('a.test.js', 'saved');
        return readFileSync(path, ...rest);
      };`,
  });
  const { status, stderr } = await project.node(['-r', './editor.cjs', project.bin('liveseam'), 'migrate']);
  expect([status, project.read('a.test.js'), project.read('b.test.js')]).toEqual([1, 'saved', NEW]);
  expect(stderr).toContain('a.test.js it has changed since it was read');
});

test.concurrent.each([
  [
    'react-scripts',
    { 'package.json': { scripts: { test: 'react-scripts test' } } },
    'a Jest config of its own',
  ],
  ['ng test', { 'package.json': { scripts: { test: 'ng test' } } }, 'bundles the project first'],
  [
    'an old Jest',
    {
      'package.json': { scripts: { test: 'jest' } },
      'node_modules/jest/package.json': { version: '26.6.3' },
    },
    'needs Jest 27.5 or later',
  ],
  [
    'an old Babel',
    { 'node_modules/@babel/core/index.js': "exports.version = '7.16.7';" },
    'needs @babel/core 7.22',
  ],
])('it refuses a project with %s', async (_, files, message) => {
  const project = createProject({ ...files, 'a.test.js': OLD });
  expect(await migrate(project)).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
  expect(project.read('a.test.js')).toBe(OLD);
});

test.concurrent(
  "in a package, a mock stays that would get a file from the workspace's __mocks__",
  async () => {
    const project = createProject({
      '__mocks__/os.js': '',
      'app/package.json': {},
      'app/a.test.js': "import 'os';\nvi.mock('os');",
    });
    const { stdout } = await project.node([project.bin('liveseam'), 'migrate'], { cwd: project.path('app') });
    expect(stdout).toContain('may differ on whether to take ../__mocks__/os.js');
  },
);

test.concurrent('a file that has no mocks need not parse', async () => {
  const project = createProject({
    'fixtures/broken.test.js': "angular.module('a'); const = 1;",
    'a.test.js': OLD,
  });
  expect(await migrate(project)).toMatchObject({ status: 0, stderr: '' });
});

test.concurrent(
  "rewire's targets join the option `internals`, in a package.json that keeps its form",
  async () => {
    const project = createProject({
      'package.json':
        '{\r\n\t"liveseam": {\r\n\t\t"internals": "old.js"\r\n\t},\r\n\t"files": ["a"]\r\n}\r\n',
      'count.js': 'let count = 0;',
      'a.test.js': "const rewire = require('rewire');\ntest('a', () => rewire('./count').__get__('count'));",
    });
    expectSuccess(await migrate(project));
    expect(project.read('package.json')).toBe(
      '{\r\n\t"liveseam": {\r\n\t\t"internals": ["count.js", "old.js"]\r\n\t},\r\n\t"files": ["a"]\r\n}\r\n',
    );
  },
);
