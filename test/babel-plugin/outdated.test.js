// Output that was compiled ahead, and then meets the runtime of another version.
const { createProject, expectSuccess } = require('../support');

test.concurrent.each([
  ['ES modules', 'module', []],
  ['CommonJS', 'commonjs', ['@babel/plugin-transform-modules-commonjs']],
])('as %s, it is refused with the remedy', async (_, type, plugins) => {
  const project = createProject({
    'package.json': { type },
    'babel.config.json': { plugins: [['liveseam/babel', { enabled: true }], ...plugins] },
    'src/main.js': "import { sep } from 'node:path'; console.log('ran', sep.length);",
  });
  expectSuccess(await project.node([project.bin('@babel/cli', 'babel'), 'src', '--out-dir', 'out']));
  const output = project.read('out/main.js');
  expect((await project.node(['out/main.js'])).output).toBe('ran 1\n');

  // The first release wrote no build into its output.
  for (const stamp of ['build: "0.0.9+build-other",', '']) {
    project.write({ 'out/main.js': output.replace(/build: ".*?",/, stamp) });
    const { status, stdout, stderr } = await project.node(['out/main.js']);
    expect([status, stdout]).toEqual([1, '']);
    expect(stderr).toMatch(/LIVESEAM_OUTDATED_OUTPUT] \S*main\.js .*Compile it again/);
  }
});
