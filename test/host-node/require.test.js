// Where the two module systems meet.
// @also-on node-24 node-edges
const {
  HOOKS_SEE_REQUIRE,
  REGISTER,
  createProject,
  onEveryNode,
  withoutExperimentalNotices,
} = require('../support');
const { printed } = require('./support');

const ES_MODULES = {
  'sky.js': "export const sky = () => 'real';",
  'middle.js': "import { sky } from './sky.js'; export const middle = () => sky();",
  'report.js': "import { middle } from './middle.js'; export const report = () => middle();",
};

test.concurrent('createRequire sees mocks, also when it resolves from another folder', async () => {
  const project = createProject({
    'lib/db.cjs': "throw new Error('the real module ran');",
    'repo.js': `
      import { createRequire } from 'node:module';
      const require = createRequire(import.meta.url);
      const inLib = createRequire(new URL('./lib/any.js', import.meta.url));
      export const atLoad = [require('./lib/db.cjs').query(), inLib('./db.cjs').query()];`,
    'main.js': `
      import { mock } from 'liveseam';
      import { atLoad } from './repo.js';
      mock('./lib/db.cjs', () => ({ query: () => 'mock' }));
      console.log(...atLoad);`,
  });
  expect(await printed(project, [...REGISTER, 'main.js'])).toBe('mock mock');
});

test.concurrent(onEveryNode('a spy reaches the modules below a required ES module'), async () => {
  const project = createProject({
    ...ES_MODULES,
    'main.cjs': `
      const { spyOn } = require('liveseam');
      const { report } = require('./report.js');
      console.log(report());
      spyOn(require('./sky.js'), 'sky').mockReturnValue('spy');
      console.log(report());`,
  });
  expect(await printed(project, [...REGISTER, 'main.cjs'])).toBe('real\nspy');
});

test.concurrent(
  onEveryNode('a mock reaches below a required ES module, or is refused where no hook sees it'),
  async () => {
    const project = createProject({
      ...ES_MODULES,
      'main.cjs': `
      const { mock } = require('liveseam');
      const { report } = require('./report.js');
      mock('./sky.js', () => ({ sky: () => 'mock' }));
      console.log(report());`,
    });
    const { output } = await project.node([...REGISTER, 'main.cjs']);
    expect(withoutExperimentalNotices(output)).toMatch(
      HOOKS_SEE_REQUIRE ? /^mock\n$/ : /LIVESEAM_UNSUPPORTED.*import\(\)/,
    );
  },
);

test.concurrent(
  'a required ES module can itself be mocked, and CommonJS can import() through mocks',
  async () => {
    const project = createProject({
      ...ES_MODULES,
      'main.cjs': `
      const { mock } = require('liveseam');
      const { sky } = require('./sky.js');
      mock('./sky.js', () => ({ sky: () => 'mock' }));
      import('./report.js').then(({ report }) => console.log(sky(), report()));`,
    });
    expect(await printed(project, [...REGISTER, 'main.cjs'])).toBe('mock mock');
  },
);

test.concurrent(
  'a cycle below a required ES module keeps its order, even where no hook can compile it',
  async () => {
    const project = createProject({
      'hen.js': "import { egg } from './egg.js'; console.log('hen'); export const hen = () => egg();",
      'egg.js':
        "import './hen.js'; import { sky } from './sky.js'; console.log('egg'); export const egg = () => sky();",
      ...ES_MODULES,
      'main.cjs': `
      const { spyOn } = require('liveseam');
      const { hen } = require('./hen.js');
      spyOn(require('./sky.js'), 'sky').mockReturnValue('spy');
      console.log(hen());`,
    });
    const { stdout, stderr } = await project.node([...REGISTER, 'main.cjs']);
    expect(stdout).toBe(`egg\nhen\n${HOOKS_SEE_REQUIRE ? 'spy' : 'real'}\n`);
    expect(withoutExperimentalNotices(stderr)).toMatch(
      HOOKS_SEE_REQUIRE ? /^$/ : /LIVESEAM_NOT_COMPILED.*sky\.js.*use import\(\)/,
    );
  },
);

test.concurrent(onEveryNode('a required ES module can import a test file'), async () => {
  const project = createProject({
    ...ES_MODULES,
    'suite.js': "import './shared.js';",
    'shared.js': "import './a.test.js';",
    'a.test.js': "import { sky } from './sky.js'; it('first', () => console.log(sky()));",
    'main.cjs': `globalThis.it = (name, body) => body();
      require('./suite.js');`,
  });
  expect(await printed(project, [...REGISTER, 'main.cjs'], { timeout: 60_000 })).toBe('real');
});

test.concurrent('import and require share one instance, and JSON can be mocked for both', async () => {
  const project = createProject({
    'once.js': "console.log('ran'); export const token = {};",
    'data.json': { size: 1 },
    'user.cjs': "exports.token = require('./once.js').token; exports.size = require('./data.json').size;",
    'main.js': `
      import { mock } from 'liveseam';
      import { token } from './once.js';
      import user from './user.cjs';
      import data from './data.json' with { type: 'json' };
      mock('./data.json', () => ({ default: { size: 2 } }));
      console.log(user.token === token, user.size, data.size);`,
  });
  expect(await printed(project, [...REGISTER, 'main.js'])).toBe('ran\ntrue 2 2');
});

test.concurrent(
  'a spy reaches into a file that asks whether it is a module, in a project with no type',
  async () => {
    const project = createProject({
      'package.json': {},
      'lib.js': `function tax() { return 'real'; }
      if (typeof module !== 'undefined') module.exports = { tax, total: () => tax() };`,
      'main.js': `const lib = require('./lib');
      require('liveseam').spyOn(lib, 'tax').mockReturnValue('spy');
      console.log(lib.total());`,
    });
    expect(await printed(project, [...REGISTER, 'main.js'])).toBe('spy');
  },
);
