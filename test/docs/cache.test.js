// Runs the commands of docs/cache.md.
const { readdirSync } = require('node:fs');
const { createProject, runCommands } = require('../support');
const { blocksOf } = require('./markdown');

const testFile = (header) => `${header}
const { requireWith } = require('liveseam');
it('runs', () => console.log('got', requireWith('./app.js', { './db.js': { word: 'fake' } }).word));`;

test.concurrent.each(blocksOf('docs/cache.md'))(
  'the command on line $line runs one shard, and fills the folder that it names',
  async ({ code }) => {
    const header = code.includes('jest') ? '' : "const { it } = require('node:test');";
    const project = createProject({
      'package.json': { babel: { plugins: ['liveseam/babel'] } },
      'app.js': "exports.word = require('./db.js').word;",
      'db.js': "exports.word = 'real';",
      ...Object.fromEntries([...'abcd'].map((name) => [`${name}.test.js`, testFile(header)])),
    });
    const { output } = await runCommands(project, code);
    expect(output.match(/got fake/g)).toHaveLength(1);
    expect(readdirSync(project.path(/LIVESEAM_CACHE=(\S+)/.exec(code)[1]))).not.toEqual([]);
  },
);
