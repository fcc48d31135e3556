const { createProject, expectSuccess } = require('../../support');

test('@babel/register compiles again after an option in package.json has changed', async () => {
  const project = createProject({
    'package.json': {},
    '.babelrc': { plugins: ['liveseam/babel'] },
    'count.js': 'let count = 7;\nexports.next = () => ++count;',
    'main.js':
      "const { internals } = require('liveseam');\nconsole.log(internals(require('./count.js')).count);",
  });
  const env = { BABEL_CACHE_PATH: project.path('cache.json') };
  const run = () => project.node(['-r', '@babel/register', 'main.js'], { env });
  expect((await run()).stderr).toContain('LIVESEAM_INTERNALS_OFF');
  expect(project.read('cache.json')).toContain('count.js');
  project.write({ 'package.json': { liveseam: { internals: true } } });
  expect(expectSuccess(await run()).stdout).toContain('7');
});
