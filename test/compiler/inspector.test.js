const { cold, createProject, warm } = require('./project');

const esm = (names, stars = []) => ({ format: 'module', names, stars });
const cjs = (names, stars = []) => ({ format: 'commonjs', names, stars });

const EXPORTS = {
  'plain.js': [
    `export const { a, b: [c = 1, ...d] } = x; export default 1; export * from './s';
     export * as ns from './t'; export { a as 'a b' };`,
    esm(['a', 'c', 'd', 'default', 'ns', 'a b'], ['./s']),
  ],
  'typed.ts': [
    `import type { T } from './t'; interface I {} type Both = 1; const Both = 1;
     export { T, I, Both }; export type * from './u'; export { type V, w } from './v';
     export declare const ambient: 1; export namespace Types { export type A = 1 } export enum E {}
     export function f(): void; export function f() {} export default I;`,
    esm(['Both', 'w', 'E', 'f']),
  ],
  'flow.js': [`export type T = 1; export const view = (a: T) => <b />;`, esm(['view'])],
  'decorated.js': [`export @sealed class A {}`, esm(['A'])],
  'common.js': [`exports.a = 1; module.exports = { b, ...require('./c') };`, cjs(['a', 'b'], ['./c'])],
  'assigned.ts': [`export = 1;`, cjs([])],
  'empty.mjs': ['', esm([])],
  'data.json': ['{}', cjs([])],
  'broken.js': ['export const = ;', null],
  'style.css': ['', null],
};

test.concurrent('exportsOf lists run-time names, and needs no Babel the second time', async () => {
  const names = Object.keys(EXPORTS);
  const project = createProject(Object.fromEntries(names.map((name) => [name, EXPORTS[name][0]])));
  const script = `({ exportsOf }) => ${JSON.stringify([...names, 'missing.js'])}.map(exportsOf)`;
  const expected = [...names.map((name) => EXPORTS[name][1]), null];
  expect(await project.run(script)).toEqual(cold(expected));
  expect(await project.run(script)).toEqual(warm(expected));
});

test.concurrent('outlineOf falls back to a plain parse, and outlines skipped files when forced', async () => {
  const project = createProject({
    'view.tsx': `import { a } from './a'; export const view = (b: string) => <p>{a}</p>;`,
    'ignored.js': `// liveseam-ignore\nimport './b';`,
    'node_modules/c/index.js': `require('./c');`,
    'broken.js': 'import',
  });
  const script = ({ outlineOf }) =>
    ['view.tsx', 'ignored.js', 'node_modules/c/index.js', 'broken.js'].map((name) =>
      [false, true].map((force) => outlineOf(name, force)?.dependencies[0].specifier ?? null),
    );
  const expected = [
    ['./a', './a'],
    [null, './b'],
    [null, './c'],
    [null, null],
  ];
  expect(await project.run(script)).toEqual(cold(expected));
  expect(await project.run(script)).toEqual(warm(expected));
});

test.concurrent('outlineOf and compile share an entry, and both answers follow an edit', async () => {
  const project = createProject({ 'a.js': `export { a } from './a';`, 'b.js': `export { b } from './b';` });
  const { value } = await project.run(({ outlineOf, exportsOf, compile, fs }) => {
    const read = () => [outlineOf('a.js').dependencies[0].specifier, ...exportsOf('a.js').names];
    const before = read();
    fs.writeFileSync('a.js', `export { z } from './z';`);
    compile('b.js', { format: 'module' });
    return [before, read()];
  });
  expect(value).toEqual([
    ['./a', 'a'],
    ['./z', 'z'],
  ]);
  const swapped = ({ outlineOf, compile }) => [
    compile('a.js', { format: 'module' }).outline.format,
    outlineOf('b.js').format,
  ];
  expect(await project.run(swapped)).toEqual(warm(['module', 'module']));
});
