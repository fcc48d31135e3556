const { cold, createProject, warm } = require('./project');

const ask = (names) => `({ skipReason }) => ${JSON.stringify(names)}.map(skipReason)`;
const because = (text) => text && expect.stringContaining(text);

async function expectReasons(project, reasons) {
  const script = ask(Object.keys(reasons));
  const expected = Object.values(reasons).map(because);
  expect(await project.run(script)).toEqual(cold(expected));
  expect(await project.clone().run(script)).toEqual(warm(expected));
}

test.concurrent('decides without Babel where there is no config', async () => {
  const project = createProject({});
  const script = ask(['a.mts', 'a.json', 'node_modules/a/index.js', 'babel.config.js']);
  const reasons = [null, 'not a JavaScript', 'node_modules', 'Babel config'];
  expect(await project.run(script)).toEqual(warm(reasons.map(because)));
  expect(await project.run(ask(['a.js']), { env: { NODE_ENV: 'production' } })).toEqual(
    warm([because('production')]),
  );
});

test.concurrent("follows the plugin's options, Babel's ignore and overrides", async () => {
  const project = createProject({
    'babel.config.js': `module.exports = {
      ignore: [(file) => file.endsWith('.min.js')],
      plugins: [['liveseam/babel', { include: [/node_modules.wanted/], exclude: ['generated/**'] }]],
      overrides: [{ test: './legacy', plugins: [['liveseam/babel', { exclude: /old/ }]] }],
    };`,
  });
  await expectReasons(project, {
    'a.js': null,
    'a.min.js': '"ignore"',
    'generated/a.js': '"exclude"',
    'legacy/old.js': '"exclude"',
    'legacy/new.js': null,
    'node_modules/wanted/index.js': null,
    'node_modules/other/index.js': 'node_modules',
  });
});

test.concurrent('compiles a package that a .babelrc includes', async () => {
  const project = createProject({
    '.babelrc': { plugins: [['liveseam/babel', { include: ['wanted'] }]] },
    'src/.babelrc': { plugins: [['liveseam/babel', { exclude: ['./vendor'] }]] },
    'node_modules/wanted/index.js': `export const a = 1;`,
  });
  const { value } = await project.run(({ skipReason, compile }) => [
    skipReason('node_modules/wanted/index.js'),
    compile('node_modules/wanted/index.js').outline.format,
    skipReason('src/vendor/a.js'),
  ]);
  expect(value).toEqual([null, 'module', because('"exclude"')]);
});
