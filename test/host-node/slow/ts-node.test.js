// A require hook for TypeScript stays the compiler, with all that its config says.
// @also-on node-24
const {
  REGISTER,
  createProject,
  expectSuccess,
  fromMatrix,
  mochaArgs,
  packageFolder,
} = require('../../support');

const PROGRAM = {
  'package.json': {},
  'tsconfig.json': {
    compilerOptions: {
      module: 'commonjs',
      target: 'es2022',
      experimentalDecorators: true,
      emitDecoratorMetadata: true,
      types: [],
      rootDir: '.',
      paths: { '@/*': ['./src/*'] },
    },
    'ts-node': { transpileOnly: true },
  },
  // Stands for tsconfig-paths.
  'paths.cjs': `const Module = require('node:module');
    const resolve = Module._resolveFilename;
    Module._resolveFilename = (request, ...rest) => resolve(request.replace(/^@\\//, __dirname + '/src/'), ...rest);
    Reflect.metadata = (key, value) => (target) => void (target[key] = value);`,
  // Meant for a build, and of no use on these files.
  'babel.config.js': `const Program = (_, { filename }) => { if (filename.endsWith('.ts')) throw new Error('Babel ran'); };
    module.exports = { plugins: [() => ({ visitor: { Program } })] };`,
  'src/types.ts': 'export interface Row { id: number }',
  'src/db.ts': "export const query = (): string => 'real';",
  'src/pool.ts': "import { query } from '@/db'; export class Pool { static atLoad = query(); }",
  'src/service.ts': `import { Pool } from './pool';
import { Row } from './types';
const Injectable = (target: any) => target;
@Injectable
export class Service { constructor(readonly pool: Pool, readonly row?: Row) {} }
export const rate = (): string => 'real';
export function tax(): string { return 'real'; }
export const total = (): string[] => [rate(), tax()];
export function fail(): never { throw new Error('failed'); }`,
  'a.test.ts': `import { mock, spyOn } from 'liveseam';
import * as sinon from 'sinon';
import * as service from '@/service';

it('sees its mock', () => console.log('saw', (service.Service as any)['design:paramtypes'][0].atLoad));
it('sees a stub as under tsc, and our spy everywhere', () => {
  const stubs = [sinon.stub(service, 'rate').returns('stub'), sinon.stub(service, 'tax').returns('stub')];
  console.log('saw', ...service.total());
  for (const stub of stubs) stub.restore();
  const spy = spyOn(service, 'tax').mockReturnValue('spy');
  console.log('saw', ...service.total());
  spy.mockRestore();
});
it('has the lines that were written', () => {
  try { service.fail(); } catch (error: any) { console.log('saw', ...error.stack.match(/\\w+\\.ts:\\d+/g)); }
});
mock(import('@/db'), () => ({ query: () => 'mock' }));`,
  'b.test.ts': "import { Pool } from '@/pool'; it('does not', () => console.log('saw', Pool.atLoad));",
  'main.ts': `import { spyOn } from 'liveseam';
    import * as service from './src/service';
    spyOn(service, 'tax').mockReturnValue('spy');
    console.log(require.main === module, ...service.total());`,
  'imports.mjs': "const { total } = await import('./src/service.ts'); console.log(...total());",
};

const links = () => ({
  ...fromMatrix(['ts-node']),
  mocha: packageFolder('mocha'),
  sinon: packageFolder('sinon'),
});
const create = (files) => createProject({ ...PROGRAM, ...files }, { bare: true, links: links() });
const HOOKS = ['--require', './node_modules/ts-node/register/index.js', '--require', './paths.cjs'];

test.concurrent.each([
  ['by Node, before us', [], [...HOOKS, ...REGISTER]],
  ['by Mocha, after us', HOOKS, REGISTER],
])('ts-node loaded %s', async (_, args, flags) => {
  const project = create();
  const { output } = expectSuccess(
    await project.node(mochaArgs(project, [...args, 'a.test.ts', 'b.test.ts'], flags)),
  );
  expect(output.match(/saw .*/g)).toEqual([
    'saw mock',
    'saw stub real',
    'saw real spy',
    'saw service.ts:9 test.ts:15',
    'saw real',
  ]);
});

test.concurrent('it also compiles the entry point, and a file that is imported', async () => {
  const project = create();
  const printed = async (file) => expectSuccess(await project.node([...HOOKS, ...REGISTER, file])).stdout;
  expect(await printed('main.ts')).toBe('true real spy\n');
  expect(await printed('imports.mjs')).toBe('real real\n');
});

test.concurrent('its diagnostics stay', async () => {
  const project = create({
    'tsconfig.json': { compilerOptions: { types: [], rootDir: '.' } },
    'main.ts': "export const count: number = 'one';",
  });
  expect((await project.node([...HOOKS, ...REGISTER, 'main.ts'])).stderr).toContain('error TS2322');
});
