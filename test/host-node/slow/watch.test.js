// @also-on node-24
const { renameSync } = require('node:fs');
const { createProject, mochaArgs } = require('../../support');

const spell = {
  js: {
    take: (names, path) => `import { ${names} } from '${path}';`,
    give: (name, value) => `export const ${name} = ${value};`,
  },
  cjs: {
    take: (names, path) => `const { ${names} } = require('${path}');`,
    give: (name, value) => `exports.${name} = ${value};`,
  },
};

// Mocha loads an ES module again only in its parallel mode.
test.concurrent.each([
  ['CommonJS', 'cjs', []],
  ['ES modules in parallel', 'js', ['--parallel', '--jobs=2']],
])("Mocha's watch mode sees edits and keeps files apart: %s", async (_, extension, flags) => {
  const { take, give } = spell[extension];
  const report = (label) => take('sky', `./sky.${extension}`) + give('atLoad', `'${label} ' + sky()`);
  const testFile = (name, mocked) => `
    ${take('mock', 'liveseam')}
    ${take('atLoad', `./report.${extension}`)}
    ${mocked ? `mock('./sky.${extension}', () => ({ sky: () => '${mocked}' }));` : ''}
    it('shows', () => console.log('${name} saw', atLoad));`;
  const project = createProject({
    '.mocharc.json': { 'node-option': ['import=liveseam/register'], spec: `*.test.${extension}` },
    [`sky.${extension}`]: give('sky', "() => 'real'"),
    [`report.${extension}`]: report('old'),
    [`a.test.${extension}`]: testFile('a', 'fake'),
    [`b.test.${extension}`]: testFile('b'),
  });

  const watcher = project.start(mochaArgs(project, ['--watch', ...flags], []));
  // One edit can start more than one run, so each is awaited by what it must show.
  let start = 0;
  async function runShowing(line) {
    const lastRunIn = (output) => output.slice(start).split('waiting for changes').at(-2) ?? '';
    const isWhole = (run) => run.includes(line) && run.includes('2 passing');
    const output = await watcher.waitFor((text) => isWhole(lastRunIn(text)));
    const seen = new Set(lastRunIn(output).match(/\w saw .*/g));
    start = output.length;
    return [...seen].sort();
  }
  function runAfterSaving(file, text, line) {
    // Renamed into place, or Mocha may read the file while it is empty. And again, since its watcher drops
    // a change that closely follows another.
    function save() {
      project.write({ draft: text });
      renameSync(project.path('draft'), project.path(file));
    }
    save();
    const timer = setInterval(save, 15_000);
    return runShowing(line).finally(() => clearInterval(timer));
  }
  try {
    expect(await runShowing('a saw old')).toEqual(['a saw old fake', 'b saw old real']);
    expect(await runAfterSaving(`report.${extension}`, report('new'), 'a saw new')).toEqual([
      'a saw new fake',
      'b saw new real',
    ]);
    expect(await runAfterSaving(`a.test.${extension}`, testFile('c'), 'c saw')).toEqual([
      'b saw new real',
      'c saw new real',
    ]);
  } finally {
    watcher.stop();
  }
});

test.concurrent(
  'serial watch mode, which cannot load an ES module again, is told to add --parallel',
  async () => {
    const project = createProject({ 'a.test.js': "import 'liveseam'; it('runs', () => {});" });
    const watcher = project.start(mochaArgs(project, ['--watch', 'a.test.js']));
    const output = await watcher.waitFor((text) => /Error.*\n|passing/.test(text)).finally(watcher.stop);
    expect(output).toMatch(/LIVESEAM_UNSUPPORTED.*--parallel/);
  },
);
