// Every entry point finds the options under the key `liveseam` in package.json.
const { REGISTER, createProject, expectSuccess, jestArgs, vitestArgs } = require('../../support');
const { wrapping } = require('../../host-jest/support');

const LIB = "function tax() { return 'real'; } module.exports = { tax, total: () => tax() };";

const FILES = {
  'a.cjs': LIB,
  'b.cjs': LIB,
  'node_modules/kit/index.cjs': LIB,
  'node_modules/kit/package.json': { name: 'kit', main: 'index.cjs' },
  'check.cjs': `const { spyOn } = require('liveseam');
    const totals = ['./a.cjs', './b.cjs', 'kit'].map((path) => {
      const lib = require(path);
      spyOn(lib, 'tax').mockReturnValue('spy');
      return lib.total();
    });
    console.log('saw', ...totals);`,
};

const JEST = { transformIgnorePatterns: ['node_modules/(?!kit)'], transform: { '\\.c?js$': 'babel-jest' } };
const UNDER_JEST = { 'a.test.js': "it('runs', () => void require('./check.cjs'));" };
const register = () => [...REGISTER, 'check.cjs'];

/** By entry point: the files that give it these options of its own, and Node's arguments. */
const ENTRY_POINTS = {
  'liveseam/register': [
    (options) => (options.exclude ? { 'babel.config.json': { plugins: [['liveseam/babel', options]] } } : {}),
    register,
  ],
  'liveseam/babel': [
    (options) => ({
      ...UNDER_JEST,
      'jest.config.json': JEST,
      'babel.config.json': { plugins: [['liveseam/babel', options]] },
    }),
    jestArgs,
  ],
  'liveseam/jest': [
    (options) => ({
      ...UNDER_JEST,
      'jest.config.js': wrapping(JSON.stringify(JEST), JSON.stringify(options)),
    }),
    jestArgs,
  ],
  'liveseam/vite': [
    (options) => ({
      'vitest.config.mjs': `import liveseam from 'liveseam/vite'; export default { plugins: [liveseam(${JSON.stringify(options)})] };`,
      'a.test.mjs':
        "import { it } from 'vitest'; it('runs', async () => void (await import('./check.cjs')));",
    }),
    vitestArgs,
  ],
};

describe.each(Object.entries(ENTRY_POINTS))('%s', (_, [filesFor, argsFor]) => {
  test.concurrent('follows them as they change, and lets its own win', async () => {
    const project = createProject(FILES);
    async function seen(liveseam, own) {
      project.write({ 'package.json': { liveseam }, ...filesFor(own) });
      const { output } = expectSuccess(await project.node(argsFor(project)));
      expect(output).not.toContain('LIVESEAM_');
      return /saw .*/.exec(output)[0];
    }
    expect(await seen({ exclude: 'a.cjs' }, {})).toBe('saw real spy real');
    expect(await seen({ exclude: 'b.cjs', include: 'kit' }, {})).toBe('saw spy real spy');
    expect(await seen({ exclude: 'b.cjs', include: 'kit' }, { exclude: 'a.cjs' })).toBe('saw real spy spy');
  });

  test.concurrent('names the manifest that has a wrong one', async () => {
    const project = createProject({
      ...FILES,
      'package.json': { liveseam: { exlude: 'a' } },
      ...filesFor({}),
    });
    const { status, output } = await project.node(argsFor(project));
    expect(status).not.toBe(0);
    expect(output).toMatch(/PLUGIN_OPTION.*"liveseam" in \S+package\.json has no option "exlude"/);
  });
});

test.concurrent("a workspace takes the root's, with paths that start there", async () => {
  const inWorkspace = Object.entries(FILES).map(([file, text]) => [`packages/one/${file}`, text]);
  const project = createProject({
    'package.json': { liveseam: { exclude: 'packages/*/a.cjs' } },
    'packages/one/package.json': {},
    ...Object.fromEntries(inWorkspace),
  });
  const { stdout } = expectSuccess(await project.node(register(), { cwd: project.path('packages/one') }));
  expect(stdout).toBe('saw real spy real\n');
});
