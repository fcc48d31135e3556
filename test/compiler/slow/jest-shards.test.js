const fs = require('node:fs');
const { jestArgs } = require('../../support');
const { createProject } = require('../project');

const testFile = (name) => `const { requireWith } = require('liveseam');
test('${name}', () => {
  expect(requireWith('./app.js', { './db.js': { read: () => '${name}' } }).word).toBe('${name}');
});`;

test('shards of Jest share a cache: all of it at the same path, and our part at any', async () => {
  const project = createProject({
    'package.json': { name: 'shop' },
    'babel.config.json': { plugins: ['liveseam/babel', './note.js'] },
    'note.js': `module.exports = (api) => {
      const caller = api.caller(({ name }) => name);
      return { visitor: { Program: () => require('node:fs').appendFileSync('compiled-by', caller + '\\n') } };
    };`,
    'app.js': `exports.word = require('./db.js').read();`,
    'db.js': `exports.read = () => 'real';`,
    'a.test.js': testFile('first'),
    'b.test.js': testFile('second'),
  });
  async function run(checkout, ...flags) {
    checkout.write({ 'compiled-by': '' });

    const env = { LIVESEAM_CACHE: '.cache/liveseam', NODE_ENV: 'test' };
    const { stdout } = await checkout.node(jestArgs(checkout, ['--json', ...flags]), { env });
    const callers = fs.readFileSync(checkout.path('compiled-by'), 'utf8').match(/.+/g);
    return { passed: JSON.parse(stdout).numPassedTests, compiledBy: [...new Set(callers)].sort() };
  }

  expect(await run(project)).toEqual({ passed: 2, compiledBy: ['babel-jest', 'liveseam/register'] });
  // Jest keys its own entries by absolute path.
  expect(await run(project.clone(), '--shard=1/2')).toEqual({ passed: 1, compiledBy: ['babel-jest'] });

  const { root } = project.clone();
  fs.rmSync(project.root, { recursive: true });
  fs.renameSync(root, project.root);
  for (const shard of ['1/2', '2/2'])
    expect(await run(project, `--shard=${shard}`)).toEqual({ passed: 1, compiledBy: [] });
});
