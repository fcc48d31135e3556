// Mocha's watcher runs every test file again in one process, so what a run has loaded must be freed after it.
// @also-on node-24
const { REGISTER, createProject, expectSuccess, mochaArgs } = require('../support');

/** For each way to use the API: a statement for the top of the file, and the body of its test. */
const USES = {
  factory: ["mock('./db.js', () => ({ query: fn(() => value) }));", 'top();'],
  partial: ["mock('./db.js', (real) => ({ ...real, query: () => value }));", 'top();'],
  importing: ["mock('./db.js', () => ({ query: () => value }));", "await import('node:path');"],
  inPlace: ['', "mock('./db.js', () => ({ query: () => value })); top();"],
  spy: ['', "spyOn(require('./db.js'), 'query').mockReturnValue(value); top();"],
  builtIn: ['', "spyOn(require('node:os'), 'hostname').mockReturnValue(value);"],
  fresh: ['', "requireWith('./top.js', { './db.js': { query: () => value } }).top();"],
};

const testFile = (name, [head, body]) => `
  const { fn, mock, requireWith, spyOn } = require('liveseam');
  const { top } = require('./top.js');
  const value = require('driver').track('${name}', {});
  ${head}
  it('runs', async () => { ${body} });`;

// A reporter. It is a package, so that the watcher does not load it again.
const DRIVER = `
  const runs = [{}];
  const later = [];
  function Driver(runner) {
    runner.on('fail', (test, error) => console.log(error));
    runner.once('end', () => setImmediate(afterRun));
  }
  async function afterRun() {
    if (runs.push({}) <= 3) return process.stdin.emit('data', 'rs');
    gc();
    // Not the first run, since Node keeps the module that first required a package.
    const kept = Object.keys(runs[1]).filter((name) => runs[1][name].deref());
    const late = await Promise.all(later.map((work) => work()));
    console.log(JSON.stringify({ tracked: Object.keys(runs[1]), kept, late }));
    process.exit();
  }
  const track = (name, value) => ((runs.at(-1)[name] = new WeakRef(value)), value);
  module.exports = Object.assign(Driver, { track, later });`;

test("Mocha's watcher frees an earlier run, but code that it left running still gets its mocks", async () => {
  const project = createProject({
    'package.json': {},
    'node_modules/driver/index.js': DRIVER,
    'db.js': "exports.query = () => 'real';",
    'top.js': "const { query } = require('./db.js'); exports.top = () => query();",
    'lazy.mjs': "export { query } from './db.js';",
    ...Object.fromEntries(
      Object.entries(USES).map(([name, use]) => [`${name}.test.js`, testFile(name, use)]),
    ),
    'late.test.js': `
      const { mock } = require('liveseam');
      mock('./db.js', () => ({ query: () => 'fake' }));
      const late = async () => [require('./top.js').top(), (await import('./lazy.mjs')).query()];
      require('driver').later.push(late);
      it('runs', () => require('./db.js'));`,
  });
  const args = ['--watch', '--reporter', project.path('node_modules/driver'), '*.test.js'];
  const { stdout } = expectSuccess(
    await project.node(mochaArgs(project, args, ['--expose-gc', ...REGISTER])),
  );
  expect(stdout).not.toContain('Error');
  expect(JSON.parse(/\{"tracked".*/.exec(stdout)[0])).toEqual({
    tracked: Object.keys(USES).sort(),
    kept: [],
    late: Array(3).fill(['fake', 'fake']),
  });
});
