// Compiles ../fixtures against the published types. A line that must not compile has @ts-expect-error above it.
const { join } = require('node:path');
const { createProject, fromMatrix, IS_MATRIX } = require('../../support');

const NODE_NEXT = { module: 'nodenext', moduleResolution: 'nodenext' };

function compile(project, compilerOptions, include) {
  const base = { strict: true, noEmit: true, target: 'es2022', lib: ['es2022'] };
  project.copy(join(__dirname, '../fixtures'));
  project.write({ 'tsconfig.json': { compilerOptions: { ...base, ...compilerOptions }, include } });
  return project.node([project.bin('typescript', 'tsc')]);
}

test.concurrent.each([
  ['nodenext in an ES module', 'module', NODE_NEXT],
  ['nodenext in CommonJS', 'commonjs', NODE_NEXT],
  ['bundler', 'module', { module: 'preserve', moduleResolution: 'bundler' }],
])('the types accept and reject what they should under %s', async (_, type, resolution) => {
  const project = createProject({ 'package.json': { type } });
  const result = await compile(project, { ...resolution, types: ['node'], skipLibCheck: true }, ['*']);
  expect(result).toMatchObject({ output: '', status: 0 });
});

test.concurrent("the types stand without Node's, and the error for a wrong export names it", async () => {
  const project = createProject({
    'misspelt.ts': `
      import { fn, mock } from 'liveseam';
      mock(import('./lib/gateway.js'), (real) => ({ ...real, chrage: fn() }));`,
  });
  const { output } = await compile(project, { ...NODE_NEXT, types: [] }, ['misspelt.ts']);
  expect(output.match(/^\S+(?=\(\d+,\d+\): error)/gm)).toEqual(['misspelt.ts']);
  expect(output).toContain('noSuchExport: "chrage"');
});

(IS_MATRIX ? test.concurrent : test.skip).each(['node', 'nodenext'])(
  'TypeScript 4.9 reads the types with the resolution %s',
  async (moduleResolution) => {
    const compilerOptions = { strict: true, noEmit: true, target: 'es2022', moduleResolution, types: [] };
    const project = createProject(
      {
        'tsconfig.json': { compilerOptions },
        'a.ts': `import { fn, mock } from 'liveseam';
          mock('./db.js', (real) => ({ ...real, query: fn() }));
          // @ts-expect-error
          mock(1);`,
      },
      { links: { typescript: fromMatrix(['typescript-4.9'])['typescript-4.9'] } },
    );
    expect(await project.node([project.bin('typescript', 'tsc')])).toMatchObject({ output: '', status: 0 });
  },
);
