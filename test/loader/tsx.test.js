const { createProject, packageFolder } = require('../support');
const { MOCKED_AND_SPIED, REGISTER, esmProgram, inBothOrders, printed } = require('./fixtures');

const PROGRAM = {
  ...esmProgram('ts', ': string'),
  'tsconfig.json': { compilerOptions: { paths: { '@/*': ['./src/*'] } } },
  'src/sky.ts': "export const sky = (): string => 'real';",
  'src/report.ts': "import { sky } from './sky'; export enum Mode { On } export const atLoad = sky();",
  'a.test.ts': `
    import { mock } from 'liveseam';
    import { atLoad, Mode } from '@/report';
    mock('@/sky', () => ({ sky: () => 'mock' }));
    it('runs', () => console.log('a saw', atLoad, Mode.On, /a\\.test\\.ts:5:/.test(new Error().stack!)));`,
  'b.test.ts': "import { atLoad } from '@/report'; it('runs', () => console.log('b saw', atLoad));",
};

const withoutPresets = (files) =>
  createProject(
    { ...PROGRAM, ...files },
    { bare: true, links: { tsx: packageFolder('tsx'), mocha: packageFolder('mocha') } },
  );

function withPresets(manifest) {
  const presets = [['@babel/preset-env', { targets: { node: '20' } }], '@babel/preset-typescript'];
  return createProject({ ...PROGRAM, 'package.json': manifest, 'babel.config.json': { presets } });
}

describe.each(inBothOrders(['--import', 'tsx']))('tsx %s liveseam/register', (_, flags) => {
  test.concurrent.each([
    ['an ES module project, with no preset', () => withoutPresets()],
    ['a CommonJS project', () => withPresets({ type: 'commonjs' })],
    ['a project with no type', () => withPresets({})],
  ])('%s', async (_, create) => {
    const project = create();
    expect(await printed(project, [...flags, 'main.ts'])).toBe(MOCKED_AND_SPIED);
    const output = await printed(project, [...flags, project.bin('mocha'), 'a.test.ts', 'b.test.ts']);
    expect(output.match(/\w saw .*/g)).toEqual(['a saw mock 0 true', 'b saw real']);
  });
});

test.concurrent('a CommonJS project with no presets is told which to add', async () => {
  const project = withoutPresets({ 'package.json': { type: 'commonjs' } });
  const { stderr } = await project.node(['--import', 'tsx', ...REGISTER, 'main.ts']);
  expect(stderr).toMatch(/LIVESEAM_UNSUPPORTED.*"type": "module".*@babel\/preset-env/);
});
