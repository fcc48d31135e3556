// Under `withLiveseam`, coverage, stack traces and the cache are what they are without it.
const { fromMatrix } = require('../../support');
const { SAW_BOTH, SOURCES, createMailProject, passingJest, runJest, wrapping } = require('../support');

const BABEL = { presets: [['@babel/preset-env', { targets: { node: '20' } }], '@babel/preset-typescript'] };

const CONFIGS = [
  ['ts-jest', "{ preset: 'ts-jest' }"],
  ['@swc/jest', "{ transform: { '\\\\.ts$': '@swc/jest' } }"],
  ['@swc/jest with its map as text', "{ transform: { '\\\\.ts$': ['@swc/jest', { sourceMaps: true }] } }"],
  ['babel-jest', '{}'],
];

const create = (files) =>
  createMailProject({ 'babel.config.json': BABEL, ...files }, fromMatrix(['ts-jest', '@swc/jest']));

const WITHOUT_MOCKS = {
  'src/transport.ts': 'export const deliver = (to: string): string => to;',
  'src/index.ts': "export * from './mail'; export { deliver as post } from './transport';",
  'src/untested.ts':
    "import { send } from './mail'; export const twice = (a?: string) => (a ? send(a) : '');",
  'src/mail.test.ts': "import { welcome } from './index'; it('runs', () => expect(welcome('a')).toBe('a'));",
};

describe.each(CONFIGS)('%s', (_, config) => {
  test.concurrent.each(['babel', 'v8'])('gives the same coverage from the provider %s', async (provider) => {
    const project = create({
      ...WITHOUT_MOCKS,
      'plain.js': `module.exports = ${config};`,
      'ours.js': wrapping(config),
    });
    async function totalsWith(file) {
      const coverage = ['--coverage', `--coverageProvider=${provider}`, '--coverageReporters=json-summary'];
      await passingJest(project, ['--config', file, '--collectCoverageFrom=src/*.ts', ...coverage]);
      return JSON.parse(project.read('coverage/coverage-summary.json'));
    }
    const plain = await totalsWith('plain.js');
    expect(Object.keys(plain)).toHaveLength(5);
    expect(await totalsWith('ours.js')).toEqual(plain);
  });

  test.concurrent('points at the lines that the user wrote, with coverage too', async () => {
    const project = create({
      'jest.config.js': wrapping(config),
      'src/unused.ts': 'export const a = 1;',
      'src/mail.test.ts': `import { mock } from 'liveseam';
import { welcome } from './mail';
type Erased = { to: string };

it('throws', () => {
  welcome('');
});
mock('./transport', () => ({}));
mock('./unused', () => ({}));`,
    });
    for (const args of [[], ['--coverage']]) {
      const { output } = await runJest(project, args);
      expect(output).toMatch(/src.mail\.ts:6:24\)\n.*src.mail\.test\.ts:6:(3|10)\)/);
      expect(output).toMatch(/mail\.test\.ts:9 mocks "\.\/unused"/);
    }
  });
});

test.concurrent(
  "the cache follows the source, the transformer's own key and the options in package.json",
  async () => {
    const project = create({ 'jest.config.js': wrapping('{}') });
    expect(await passingJest(project)).toContain(SAW_BOTH);

    project.write({ 'src/mail.ts': SOURCES['src/mail.ts'].replace('deliver(to)', "deliver(to) + '!'") });
    expect(await passingJest(project)).toContain('saw mocked! spied');

    const shout =
      "module.exports = () => ({ visitor: { StringLiteral({ node }) { if (node.value === '!') node.value = '?'; } } });";
    project.write({ 'babel.config.json': { ...BABEL, plugins: ['./shout.js'] }, 'shout.js': shout });
    expect(await passingJest(project)).toContain('saw mocked? spied');

    project.write({ 'package.json': { liveseam: { exclude: 'src/mail.ts' } } });
    expect(await passingJest(project)).toContain('saw mocked? mocked?');
  },
);
