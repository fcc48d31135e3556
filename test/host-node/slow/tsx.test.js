// @also-on node-24 node-26
const { createProject, mochaArgs, packageFolder } = require('../../support');
const { MOCKED_AND_SPIED, esmProgram, inBothOrders, printed } = require('../support');

const PROGRAM = {
  ...esmProgram('ts', ': string'),
  'tsconfig.json': { compilerOptions: { experimentalDecorators: true, paths: { '@/*': ['./src/*'] } } },
  'src/sky.ts': "export const sky = (): string => 'real'; export interface Cloud {}",
  'src/report.ts': `import { Cloud, sky } from './sky';
    const __filename: Cloud = 'its own';
    const kept = (...args: unknown[]): void => {};
    export class Report { constructor(@kept cloud: Cloud) {} }
    export enum Mode { On }
    export const atLoad = sky();`,
  'a.test.ts': `
    import { mock } from 'liveseam';
    import { atLoad, Mode } from '@/report';
    mock(import('@/sky'), () => ({ sky: () => 'mock' }));
    it('runs', () => console.log('a saw', atLoad, Mode.On, /a\\.test\\.ts:5:/.test(new Error().stack!)));`,
  'b.test.ts': "import { atLoad } from '@/report'; it('runs', () => console.log('b saw', atLoad));",
};

const withoutPresets = (manifest) =>
  createProject(
    { ...PROGRAM, 'package.json': manifest },
    { bare: true, links: { tsx: packageFolder('tsx'), mocha: packageFolder('mocha') } },
  );

function withPresets(manifest) {
  const presets = [['@babel/preset-env', { targets: { node: '20' } }], '@babel/preset-typescript'];
  return createProject({
    ...PROGRAM,
    'package.json': manifest,
    'babel.config.json': { presets, plugins: ['liveseam/babel'] },
  });
}

describe.each(inBothOrders(['--import', 'tsx']))('tsx %s liveseam/register', (_, flags) => {
  test.concurrent.each([
    ['an ES module project', () => withoutPresets({ type: 'module' })],
    ['a CommonJS project', () => withoutPresets({ type: 'commonjs' })],
    ['a project with no type', () => withoutPresets({})],
    ['a CommonJS project whose Babel config lists the plugin', () => withPresets({ type: 'commonjs' })],
  ])('%s', async (_, create) => {
    const project = create();
    expect(await printed(project, [...flags, 'main.ts'])).toBe(MOCKED_AND_SPIED);
    const output = await printed(project, mochaArgs(project, ['a.test.ts', 'b.test.ts'], flags));
    expect(output.match(/\w saw .*/g)).toEqual(['a saw mock 0 true', 'b saw real']);
  });
});
