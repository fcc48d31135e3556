// What `liveseam init` says and leaves when it cannot go on, and which runner and package manager it finds.
const { rmSync } = require('node:fs');
const { IS_WINDOWS, createProject, expectSuccess } = require('../support');
const { init, testedBy } = require('./init-support');

const BOTH = { devDependencies: { jest: '*', mocha: '*' } };

const REFUSED = {
  'a broken manifest': [{ 'package.json': '{ "scripts": ' }, /package\.json cannot be read/],
  'no runner': [{ 'package.json': testedBy('echo jest') }, /No test runner was found/],
  'a runner of another package': [
    { 'package.json': testedBy('cd web && yarn jest'), 'web/package.json': {} },
    /No test runner was found/,
  ],
  'two runners, and no script that says which': [{ 'package.json': BOTH }, /--runner jest\n.*--runner mocha/],
  'an unknown runner': [{}, /no runner "qunit"/, ['--runner', 'qunit']],
  Angular: [
    { 'package.json': testedBy('ng test', { devDependencies: { vitest: '*' } }) },
    /bundles the project first/,
  ],
  'react-scripts, beside end-to-end tests': [
    { 'package.json': testedBy('npx react-scripts test', { scripts: { e2e: 'playwright test' } }) },
    /makes a Jest config of its own/,
  ],
  Karma: [{ 'package.json': testedBy('karma start') }, /Karma runs a bundle/],
  'the root of a workspace': [
    { 'package.json': testedBy('npm test --workspaces', { workspaces: ['packages/*'] }) },
    /in each package that has tests/,
  ],
  'a Jest that is too old': [
    { 'package.json': testedBy('jest'), 'node_modules/jest/package.json': { version: '26.6.3' } },
    /needs Jest 27\.5 or later, and 26\.6\.3 is installed/,
  ],
};

test.concurrent.each(Object.entries(REFUSED))('refuses %s', async (_, [files, message, args]) => {
  const result = await init(createProject(files), args);
  expect(result).toMatchObject({ status: 2, stderr: expect.stringMatching(message) });
  expect(result.changes).toEqual({});
});

test.concurrent.each([
  ['npm i -D ava', {}, {}],
  ['npm i', { devDependencies: { ava: '*' } }, {}],
  ['pnpm add -D -w ava', {}, { 'pnpm-lock.yaml': '', 'pnpm-workspace.yaml': '' }],
  ['yarn add -D ava', { packageManager: 'yarn@4.1.0' }, {}],
  ['bun add -D ava', {}, { 'bun.lock': '' }],
])('installs nothing, and prints "%s"', async (command, manifest, files) => {
  const project = createProject({ 'package.json': testedBy('ava', manifest), ...files }, { bare: true });
  const { status, stderr, changes } = await init(project, [], { env: { npm_config_user_agent: '' } });
  expect({ status, changes }).toEqual({ status: 2, changes: {} });
  expect(stderr.trimEnd().split('\n').at(-1)).toBe(`  ${command}`);
});

test.concurrent('a Deno project without package.json is told how to get one', async () => {
  const project = createProject({ 'deno.json': { tasks: { test: 'deno test -A' } } });
  rmSync(project.path('package.json'));
  const { status, stderr } = await init(project);
  expect(status).toBe(2);
  expect(stderr).toMatch(/deno add -D --package-json .*liveseam/);
});

const BY_HAND = {
  'a config from elsewhere': [
    'vitest',
    'vitest.config.js',
    "export default make('a');",
    'plugins: [liveseam()]',
  ],
  'a syntax error': ['jest', 'jest.config.js', '\nmodule.exports = {', 'syntax error in line 2'],
  'a config that changes after it is exported': [
    'jest',
    'jest.config.js',
    'const a = {};\nmodule.exports = a;\na.bail = 1;',
    'withLiveseam(config)',
  ],
  'Deno without permissions': [
    'deno test',
    'package.json',
    testedBy('deno test'),
    '-A --preload npm:liveseam/register',
  ],
  'a config that changes through module.exports': [
    'jest',
    'jest.config.js',
    'module.exports = {};\nmodule.exports.transform = {};',
    'withLiveseam(config)',
  ],
  "Deno's coverage": [
    'deno test -A --coverage=out',
    'package.json',
    testedBy('deno test -A --coverage=out'),
    'without --coverage',
  ],
  'a spread': ['mocha', '.mocharc.js', "module.exports = { ...require('a') };", '"liveseam/register"'],
  'a list that is used twice': [
    'mocha',
    '.mocharc.js',
    "const files = ['a'];\nmodule.exports = { require: files, file: files };",
    '"liveseam/register"',
  ],
  'an alias in YAML': ['mocha', '.mocharc.yml', 'a: &a [b]\nrequire: *a\n', '"liveseam/register"'],
  'an anchor in YAML': ['mocha', '.mocharc.yml', 'require: &a [b]\nfile: *a\n', '"liveseam/register"'],
  'a config that tap extends': ['tap', '.taprc', 'extends: base\n', '"--import=liveseam/register"'],
  "Bun's coverage": ['bun test', 'bunfig.toml', '[test]\ncoverage = true\n', 'without coverage'],
  "Bun's coverage beside the preload": [
    'bun test',
    'bunfig.toml',
    '[test]\npreload = ["liveseam/register"]\ncoverage = true\n',
    'without coverage',
  ],
  "Bun's coverage in a second command": [
    'bun test && bun test --coverage',
    'package.json',
    testedBy('bun test && bun test --coverage'),
    'without coverage',
  ],
  "Jest's --projects": ['jest --projects a b', 'jest.config.js', 'module.exports = {};', "each project's"],
  ...Object.fromEntries(
    Object.entries({
      'a merge': "import { mergeConfig } from 'vite';\nexport default mergeConfig({}, pick({}));",
      'a defineConfig of its own': 'const defineConfig = () => ({});\nexport default defineConfig({});',
      'a parameter that hides a name': 'const config = {};\nexport default (config) => config;',
      'a later change': 'const a = {};\nif (process.env.CI) a.plugins = [];\nexport default a;',
      'a spread after the plugins': 'export default { plugins: [], ...more };',
      'a computed key': 'export default { [key]: [] };',
      'a getter': 'export default { get plugins() { return []; } };',
      'a result that is out of sight': 'export default () => { if (a) return other(); return {}; };',
      'projects that are computed': 'export default { test: { projects: [...names.map(make)] } };',
      'a config that is passed on': "export { default } from './base.js';",
    }).map(([name, text]) => [`Vitest with ${name}`, ['vitest', 'vitest.config.js', text, '[liveseam()]']]),
  ),
};

test.concurrent.each(Object.entries(BY_HAND))(
  'prints the lines for %s',
  async (_, [script, file, text, line]) => {
    const { status, stderr, changes } = await init(
      createProject({ 'package.json': testedBy(script), [file]: text, 'node_modules/tap/package.json': {} }),
    );
    expect({ status, changes }).toEqual({ status: 1, changes: {} });
    expect(stderr).toContain(`Nothing was changed: ${file} `);
    expect(stderr).toContain(line);
  },
);

test.concurrent.each([
  'export default { plugins: [process.env.CI && liveseam()] };',
  'export default { plugins: [liveseam({ enabled: !process.env.CI })] };',
  'export default make({ plugins: [liveseam()] });',
])('does not say that Liveseam is on for %s', async (code) => {
  const project = createProject({
    'package.json': testedBy('vitest'),
    'vitest.config.js': `import liveseam from 'liveseam/vite';\nimport make from 'make';\n${code}`,
  });
  const { status, stdout, changes } = await init(project, ['--no-proof']);
  expect({ status, changes }).toEqual({ status: 1, changes: {} });
  expect(stdout).not.toContain('switched on');
});

test.concurrent('a config that a variable names is not made', async () => {
  const { status, changes } = await init(createProject({ 'package.json': testedBy('mocha --config $RC') }));
  expect({ status, changes }).toEqual({ status: 1, changes: {} });
});

test.concurrent('--dry-run shows a diff for the runner that --runner names', async () => {
  const project = createProject({ 'package.json': testedBy('jest && mocha') });
  const { stdout, changes } = expectSuccess(await init(project, ['--dry-run', '--runner=mocha']));
  expect(changes).toEqual({});
  expect(stdout).toContain('+++ b/.mocharc.json');
  expect(stdout).toContain('--runner jest');
});

test.concurrent('--help lists the options', async () => {
  const { stdout } = expectSuccess(await init(createProject(), ['--help']));
  expect(stdout).toMatch(/--runner[^]*--dry-run[^]*--no-proof/);
});

test.concurrent(
  'a package of a workspace is set up from a folder inside it, and proven again later',
  async () => {
    const project = createProject({
      'package.json': { workspaces: ['my $apps/*'] },
      'pnpm-lock.yaml': '',
      "my $apps/it's/package.json": testedBy('node --test'),
      "my $apps/it's/src/a.js": '',
    });
    const cwd = "my $apps/it's/src";
    const first = expectSuccess(await init(project, [], { cwd }));
    expect(Object.keys(first.changes)).toEqual(["my $apps/it's/package.json"]);
    expect(first.stdout).toMatch(/package manager is pnpm[^]*Liveseam works/);
    const second = expectSuccess(await init(project, [], { cwd }));
    expect(second.changes).toEqual({});
    expect(second.stdout).toMatch(/switched on already[^]*Liveseam works/);
  },
);

const UNPROVEN = {
  'a runner that ends well without running the test': [
    { 'package.json': testedBy('node -r ./quit.cjs --test'), 'quit.cjs': 'process.exit(0);' },
    'ended without having run the test',
  ],
  'options that leave the modules uncompiled': [
    { 'package.json': testedBy('node --test', { type: 'module', liveseam: { exclude: '**/subject-*' } }) },
    'node:test failed',
  ],
};

test.concurrent.each(Object.entries(UNPROVEN))('undoes the edit for %s', async (_, [files, message]) => {
  const { status, stderr, changes } = await init(createProject(files));
  expect({ status, changes }).toEqual({ status: 1, changes: {} });
  expect(stderr).toContain(message);
});

(IS_WINDOWS ? test.skip : test.concurrent)('Ctrl-C stops the runner, and leaves nothing', async () => {
  // The runner's parent is the command, which it interrupts once the throw-away test is there.
  const project = createProject({
    'package.json': testedBy('node -r ./interrupt.cjs test.js'),
    'interrupt.cjs': `process.kill(process.ppid, 'SIGINT');
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0);`,
  });
  const { status, output, changes } = await init(project);
  expect({ status, changes }).toEqual({ status: 1, changes: {} });
  expect(output).toMatch(/Running .*\.js[^]*interrupted/);
});
