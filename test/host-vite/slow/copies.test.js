// In Node, a copy is its module's one output, run again with other import functions. Those see URLs, not paths.
// @also-on node-24
const { basename } = require('node:path');
const {
  IS_REPEAT,
  NODE_MAJOR,
  createProject,
  expectSuccess,
  inNode,
  onOneNode,
  vitest5,
  vitestArgs,
} = require('../../support');

const reads = (path) => `import { word } from '${path}';\nexport default word;`;
const REAL = `export const word = 'real';\nthrow new Error('a real module ran');`;

const PLUGIN = `{
  name: 'generator',
  resolveId: (id) => (id === 'routes' ? '/generated/routes' : undefined),
  load: (id) => (id === '/generated/routes' ? ${JSON.stringify(REAL)} : undefined),
}`;

const READERS = {
  'outside the root': ['../outside.js', reads('./app/word.js')],
  'of a module outside the root': ['./of-outside.js', reads('../far.js')],
  'with an odd name': ['./näme (1) %.js', reads('./wörd @[1].js')],
  "of a plugin's path": ['./of-generated.js', reads('routes')],
  'of a built-in': ['./of-built-in.js', `import { EOL } from 'os';\nexport default EOL;`],
  'left to Node': ['./external.js', reads('./word.js')],
  'that calls vi.mock': [
    './helper.js',
    `import { vi } from 'vitest';\nvi.mock('./other.js');\n${reads('./word.js')}`,
  ],
};

const testFile = (word) => `import { expect, test } from 'vitest';
import { mock } from 'liveseam';
${Object.values(READERS)
  .map(([path], index) => `import seen${index} from '${path}';`)
  .join('\n')}
import { fail } from './thrower.js';
${['./word.js', '../far.js', './wörd @[1].js', 'routes'].map((path) => `mock('${path}', () => ({ word: '${word}' }));`).join('\n')}
mock('node:os', () => ({ EOL: '${word}' }));
${Object.keys(READERS)
  .map((name, index) => `test(${JSON.stringify(name)}, () => expect(seen${index}).toBe('${word}'));`)
  .join('\n')}
test('a stack names the file alone', () => {
  expect(fail().stack.split('\\n')[1]).toMatch(/[\\\\/]app[\\\\/]thrower\\.js:2:27\\)$/);
});`;

const BY_NAME = `sequence: { sequencer: class { sort = (files) => files.toSorted((a, b) => a.moduleId.localeCompare(b.moduleId)) } }`;

const hosts = [
  ...(IS_REPEAT ? [] : [['Vitest 4', () => ({})]]),
  ...(NODE_MAJOR >= 22 ? [['Vitest 5', vitest5]] : []),
];

test.concurrent.each(hosts)(
  '%s without isolation: each file has its own mocks in every copy',
  async (_, links) => {
    const test = 'isolate: false, fileParallelism: false, server: { deps: { external: [/external\\.js/] } }';
    const project = createProject(
      {
        ...Object.fromEntries(Object.values(READERS).map(([path, source]) => [`app/${path}`, source])),
        ...Object.fromEntries(['far.js', 'app/word.js', 'app/wörd @[1].js'].map((path) => [path, REAL])),
        'app/other.js': '',
        'app/thrower.js': `import { word } from './word.js';\nexport const fail = () => new Error(word);`,
        'app/a.test.js': testFile('a'),
        'app/b.test.js': testFile('b'),
        'app/vitest.config.js': inNode({ plugins: `[liveseam(), ${PLUGIN}]`, test }),
      },
      { links: links() },
    );
    const { output } = expectSuccess(await project.node(vitestArgs(project, ['--root=app'])));
    expect(output).toMatch(new RegExp(`Tests +${2 * (Object.keys(READERS).length + 1)} passed`));
  },
);

onOneNode(
  'a real module that an earlier file loaded is loaded again for a factory, if it leads to a mock',
  async () => {
    const head = `import { expect, test } from 'vitest';\nimport { mock } from 'liveseam';\nimport seen from './reader.js';`;
    const plain = `${head}\ntest('is real, and can be mocked at once', () => {
    expect(seen).toBe('real');
    mock('./reader.js', (real) => ({ default: real.default + '!' }));
    expect(seen).toBe('real!');
  });`;
    const project = createProject({
      'word.js': `export const word = 'real';`,
      'reader.js': reads('./word.js'),
      '1.test.js': plain,
      '2.test.js': `${head}
      mock('./reader.js', (real) => ({ ...real }));
      mock('./word.js', () => ({ word: 'fake' }));
      test('sees the other mock', () => expect(seen).toBe('fake'));`,
      '3.test.js': plain,
      'vitest.config.js': inNode({ test: `isolate: false, fileParallelism: false, ${BY_NAME}` }),
    });
    expect(expectSuccess(await project.node(vitestArgs(project))).output).toMatch(/Tests +3 passed/);
  },
);

onOneNode(
  'an import whose URL is changed after Liveseam has read it fails, and is not silently real',
  async () => {
    const project = createProject({
      'word.js': `export const word = 'real';`,
      'reader.js': reads('./word.js'),
      'a.test.js': `import { test } from 'vitest';
      import { mock } from 'liveseam';
      import './reader.js';
      mock('./word.js', () => ({ word: 'fake' }));
      test('is not reached', () => {});`,
      // Liveseam runs ahead of those of Vitest's own plugins that come last.
      'vitest.config.js': inNode({
        plugins: `[liveseam(), { name: 'vitest:late', transform: { order: 'post', handler: (code, id) =>
        id.endsWith('/reader.js') ? code.replace(/(from ['"][^'"]*word\\.js)/g, '$1?other') : undefined } }]`,
      }),
    });
    const { output, status } = await project.node(vitestArgs(project));
    expect(output).toMatch(
      new RegExp(`LIVESEAM_UNSUPPORTED.*\\./word\\.js.*${basename(project.root)}/reader\\.js`),
    );
    expect(status).toBe(1);
  },
);
