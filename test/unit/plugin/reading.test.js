const { FORMS, compile, run } = require('./harness');

const bySpecifier = ({ dependencies }) =>
  Object.fromEntries(dependencies.map(({ specifier, ...rest }) => [specifier, rest]));

describe('the outline', () => {
  test('lists what a module imports, without the API and the runner', () => {
    const { outline } = compile(`
      import { mock } from 'liveseam';
      import { test } from 'node:test';
      import { now } from './now.js';
      import { later } from './later.js';
      import data from './data.json' with { type: 'json' };
      now(() => [later, data, import('./lazy.js')]);
    `);
    expect(outline).toMatchObject({ format: 'module', computed: false, hoisted: [], exportsAnything: false });
    expect(bySpecifier(outline)).toEqual({
      './now.js': { kind: 'import', eager: true, isReadAtLoad: true },
      './later.js': { kind: 'import', eager: true },
      './data.json': { kind: 'import', eager: true, type: 'json' },
      './lazy.js': { kind: 'import', eager: false },
    });
  });

  test('tells the requires that always run from those that may', () => {
    const source = `require('./a.js'); if (x) require('./b.js'); exports.load = (name) => require(name);`;
    const { outline } = compile(source, { form: 'script' });
    expect(outline).toMatchObject({ format: 'commonjs', computed: true, exportsAnything: true });
    expect(bySpecifier(outline)).toEqual({
      './a.js': { kind: 'require', eager: true },
      './b.js': { kind: 'require', eager: false },
    });
  });

  test.each(FORMS)('has the hoisted mocks and the patches at load of a module that is %s', (form) => {
    const source = `
      import * as api from 'liveseam';
      api.mock('./a.js');
      api.unmock('./b.js');
      api.spyOn(console, 'log');
      export const later = () => api.mock('./in-place.js');
    `;
    expect(compile(source, { form }).outline).toMatchObject({
      hoisted: ['./a.js', './b.js'],
      patchesAtLoad: true,
    });
  });

  test('takes `mock(import(path))` for a path, which does not load', () => {
    const { outline } = compile(`import { mock } from 'liveseam'; mock(import('./a.js'));`);
    expect(outline).toMatchObject({ hoisted: ['./a.js'], writtenAsImports: ['./a.js'], dependencies: [] });
  });
});

test('the path of a mock follows a plugin that rewrites imports', async () => {
  const rewriteAlias = () => ({
    visitor: {
      Import({ parent }) {
        parent.arguments[0].value = parent.arguments[0].value.replace('@/', './src/');
      },
    },
  });
  const source = `import { mock } from 'liveseam'; mock('@/db.js', () => ({}));`;
  const settings = { plugins: [rewriteAlias] };
  expect(compile(source, settings).outline.hoisted).toEqual(['./src/db.js']);
  expect((await run(source, settings)).info.aliases).toEqual([['@/db.js', './src/db.js']]);
});

test.each([
  `exports.levy = tax;`,
  `module.exports = Object.freeze({ levy: tax });`,
  `const api = module.exports; api.levy = tax;`,
  `Object.assign(exports, { levy: tax });`,
  `Object.defineProperty(exports, 'levy', { get: () => tax });`,
  `(function (api) { api.levy = tax; })(exports);`,
  `(function (factory) { module.exports = factory(); })(function () { return { levy: tax }; });`,
])('in CommonJS, %s makes `tax` the export `levy`', async (exporting) => {
  const source = `function tax() { return 'real'; } ${exporting} patch('self', 'levy', () => 'patched'); log(tax());`;
  const { events, exports } = await run(source, { form: 'script' });
  expect([events, exports.levy()]).toEqual([['patched'], 'real']);
});

test.each([
  ['tsc', `exports.__esModule = true; const prices_1 = require('./prices.js');`, 'prices_1'],
  ['esbuild', `var import_prices = require('./prices.js');`, 'import_prices'],
  ['Babel', `var _prices = require('./prices.js');`, '_prices'],
])('an import that %s has compiled is looked up by its name', async (_, importing, variable) => {
  const source = `${importing} patch('./prices.js', 'tax', () => 'patched'); log((0, ${variable}.tax)());`;
  expect((await run(source, { form: 'script' })).events).toEqual(['load ./prices.js', 'patched']);
});

describe('a file is left as it is', () => {
  const SOURCE = `import { a } from './a.js';\na();`;

  test.each([
    ['if it opts out', `// liveseam-ignore\n${SOURCE}`, {}],
    ['if the options exclude it', SOURCE, { options: { exclude: 'file.js' } }],
    ['if the plugin is switched off', SOURCE, { options: { enabled: false } }],
    ['if it is a script', 'var a = 1;', { form: 'script' }],
  ])('%s', (_, source, settings) => {
    expect(compile(source, settings).code).toBe(source);
  });

  test('if it is compiled already', () => {
    const { code } = compile(SOURCE);
    expect(code).not.toBe(SOURCE);
    expect(compile(code).code).toBe(code);
  });
});

test.each([
  [{ exlude: 'a' }, 'has no option "exlude". Did you mean "exclude"?'],
  [{ include: [''] }, 'the "include" option must be a path, a glob, a RegExp or a list of these.'],
  [{ internals: 1 }, 'the "internals" option must be true, a path'],
  [{ unusedMocks: true }, 'the "unusedMocks" option must be "warn", "error" or "off".'],
  [{ autoRestore: 'yes' }, 'the "autoRestore" option must be true or false.'],
])('the options %j are refused', (options, message) => {
  expect(() => compile('', { options })).toThrow(message);
});
