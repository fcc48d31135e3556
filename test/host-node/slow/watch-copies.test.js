// `node --watch` and `bun test --watch` must run again for every file on which a test depends.
// @also-on node-22 node-24 node-26
const {
  IS_REPEAT,
  REGISTER,
  bunTestArgs,
  createProject,
  nodeTestArgs,
  startBinary,
} = require('../../support');

const SPELLINGS = {
  commonjs: {
    take: (names, path) => `const { ${names} } = require('${path}');`,
    give: (name, value) => `exports.${name} = ${value};`,
  },
  module: {
    take: (names, path) => `import { ${names} } from '${path}';`,
    give: (name, value) => `export const ${name} = ${value};`,
  },
};

const WATCHERS = {
  'node --watch --test': (project) => project.start(nodeTestArgs(['--watch', 'a.test.js'])),
  'node --watch': (project) => project.start([...REGISTER, '--watch', 'a.test.js']),
  'bun test --watch': (project) => startBinary(project, bunTestArgs(['--watch'])),
};

test.concurrent.each([
  ['node --watch --test', 'commonjs'],
  ['node --watch', 'module'],
  ...(IS_REPEAT ? [] : [['bun test --watch', 'module']]),
])('%s sees edits to copies and mocked files of type %s', async (command, type) => {
  const { take, give } = SPELLINGS[type];
  const middle = (text) => take('query', './db.js') + give('middle', `'${text} ' + query()`);
  const project = createProject({
    'package.json': { type },
    'db.js': give('query', "() => 'real'"),
    'middle.js': middle('old'),
    'top.js': take('middle', './middle.js') + give('top', 'middle'),
    'data.json': { word: 'old' },
    'a.test.js': `${take('importWith, requireWith', 'liveseam')}
      console.log('the mocked file has', process.getBuiltinModule('fs').readFileSync('db.js', 'utf8'));
      const shown = importWith('./top.js', { './db.js': { query: () => 'fake' } }).then(
        ({ top }) => console.log('saw', top, requireWith('./data.json').word),
        (error) => console.log('saw', error.code ?? error.name),
      );
      globalThis.test?.('waits for the import', () => shown);`,
  });

  const watcher = WATCHERS[command](project);
  const untilPrinted = (text) => watcher.waitFor((output) => output.includes(text));
  function save(files, text) {
    project.write(files);
    // A watcher may hear of a file only after the run has printed, and then it misses the first save.
    const timer = setInterval(() => project.write(files), 10_000);
    return untilPrinted(text).finally(() => clearInterval(timer));
  }
  try {
    await untilPrinted('saw old fake old');
    await save({ 'middle.js': middle('new') }, 'saw new fake old');
    await save({ 'data.json': { word: 'new' } }, 'saw new fake new');
    await save({ 'top.js': 'const = ;' }, 'saw BABEL_PARSE_ERROR');
    await save({ 'top.js': give('top', "'mended'") }, 'saw mended new');
    const output = await save({ 'db.js': give('query', "() => 'edited'") }, 'edited');
    expect(output).toContain(`the mocked file has ${give('query', "() => 'edited'")}`);
  } finally {
    watcher.stop();
  }
});
