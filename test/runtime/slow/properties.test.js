const { join } = require('node:path');
const { REGISTER, createProject, expectSuccess } = require('../../support');

const CONFIGS = {
  'native ESM': {},
  CommonJS: {
    'package.json': { type: 'commonjs' },
    'babel.config.json': { presets: [['@babel/preset-env', { targets: { node: 'current' } }]] },
  },
};

async function runFixture(file, format, flags = []) {
  const project = createProject(CONFIGS[format]);
  project.copy(join(__dirname, '../fixtures/properties'));
  return expectSuccess(await project.node([...flags, ...REGISTER, file])).stdout;
}

describe.each(Object.keys(CONFIGS))('as %s', (format) => {
  test('every reader agrees with a model of bindings', async () => {
    expect(await runFixture('model.js', format)).toMatch(/model: \d{5,} reads agreed/);
  });

  test('a hundred concurrent scopes see no cross-talk', async () => {
    expect(await runFixture('scopes.js', format)).toMatch(/scopes: \d{4,} checks agreed/);
  });
});

test('the heap is flat after 100,000 rounds of spy and restore', async () => {
  // Keeping as little as one pointer a round would cost 800 kB.
  expect(Number(await runFixture('heap.js', 'native ESM', ['--expose-gc']))).toBeLessThan(600_000);
});
