// Where the plugin is on, under the real tools.
const { REGISTER, createProject, expectSuccess } = require('../../support');

const FILES = {
  'src/tax.js': 'export const tax = (price) => price * Math.random();',
  'src/main.js': "import { tax } from './tax.js';\nconsole.log(tax(10));",
  'src/tax.test.js': `import { mock } from 'liveseam';
    import { tax } from './tax.js';
    mock('./tax.js', () => ({ tax: () => 'fake' }));
    console.log(tax(1));`,
};
const HOW_TO_TURN_ON = /LIVESEAM_NOT_COMPILED.*NODE_ENV=test.*enabled: true/;

const projectWith = (options, more) =>
  createProject({ ...FILES, 'babel.config.json': { plugins: [['liveseam/babel', options]] }, ...more });

test.concurrent(
  'a build by @babel/cli holds nothing of ours, and its mock() says how to turn the plugin on',
  async () => {
    const project = projectWith({});
    expectSuccess(await project.node([project.bin('@babel/cli', 'babel'), 'src', '--out-dir', 'lib']));
    expect(project.read('lib/main.js') + project.read('lib/tax.js')).not.toContain('liveseam');
    expect((await project.node(['lib/tax.test.js'])).stderr).toMatch(HOW_TO_TURN_ON);
  },
);

test.concurrent(
  'a bundle by webpack holds nothing of ours in either mode, unless it is asked for',
  async () => {
    const project = projectWith(
      {},
      {
        'build.js': `import webpack from 'webpack';
      const config = (filename, mode, options) => ({
        mode,
        entry: './src/main.js',
        output: { filename },
        optimization: { minimize: false },
        module: { rules: [{ exclude: /node_modules/, loader: 'babel-loader', options }] },
      });
      const asked = config('asked.js', 'development', { plugins: [['liveseam/babel', { enabled: true }]] });
      webpack([config('production.js', 'production'), config('development.js', 'development'), asked], () => {});`,
      },
    );
    expectSuccess(await project.node(['build.js']));
    const holdsOurs = (name) => project.read(`dist/${name}.js`).includes('liveseam');
    expect(['production', 'development', 'asked'].map(holdsOurs)).toEqual([false, false, true]);
  },
);

test.concurrent("liveseam/register follows the plugin's entry, also with a warm cache", async () => {
  const project = projectWith({ enabled: true });
  const run = (env) => project.node([...REGISTER, 'src/tax.test.js'], { env });
  expect((await run({ NODE_ENV: 'production' })).stdout).toBe('fake\n');
  project.write({ 'babel.config.json': { plugins: ['liveseam/babel'] } });
  expect((await run({ NODE_ENV: 'production' })).stderr).toMatch(HOW_TO_TURN_ON);
  expect((await run()).stdout).toBe('fake\n');
  project.write({ 'babel.config.json': { plugins: [['liveseam/babel', { enabled: false }]] } });
  expect((await run()).stderr).toMatch(HOW_TO_TURN_ON);
});

test.concurrent('package.json cannot switch the plugin', async () => {
  const project = createProject({
    ...FILES,
    'package.json': { type: 'module', liveseam: { enabled: true } },
  });
  const { stderr } = await project.node([...REGISTER, 'src/tax.test.js']);
  expect(stderr).toMatch(/PLUGIN_OPTION.*package\.json cannot have the option "enabled"/);
});

test.concurrent(
  'the Vite plugin is off with enabled: false, and refuses a build with enabled: true',
  async () => {
    const project = createProject({
      'ask.js': `import { resolveConfig } from 'vite';
      import { liveseam } from 'liveseam/vite';
      const isOn = async (options, command) =>
        (await resolveConfig({ plugins: [liveseam(options)] }, command)).plugins.some(({ name }) => name === liveseam().name);
      process.env.VITEST = 'true';
      console.log(await isOn({}, 'serve'), await isOn({ enabled: false }, 'serve'));
      await isOn({ enabled: true }, 'build');`,
    });
    const { stdout, stderr } = await project.node(['ask.js']);
    expect(stdout).toBe('true false\n');
    expect(stderr).toMatch(/LIVESEAM_UNSUPPORTED.*enabled: true/);
  },
);
