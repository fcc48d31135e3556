// Test files with a runner's mocks, mixed with what could tell them from ours: resets, late assignments, imports with
// effects, and reloads.
const { isCommonJs, MODULES, readerOf } = require('./library');

/** Each gives the statements that it needs above it, and the arguments after the path. */
function factories({ api, id, path, call, isJest }) {
  const real = isJest ? `jest.requireActual('${path}')` : '(await importOriginal())';
  const withReal = isJest ? '()' : 'async (importOriginal)';
  const held = (code) =>
    isJest ? `const mock${id} = ${code};` : `const mock${id} = vi.hoisted(() => (${code}));`;
  const object = (members) => `() => ({ ${members} })`;
  return [
    [],
    [],
    ['', object(`${call}: () => 'fake'`)],
    ['', object(`${call}: ${api}.fn(() => 'fake'), extra: 1`)],
    ['', object(`${call}: ${api}.fn().mockReturnValue('told'), mode: 'given'`)],
    ['', object(`${call}: () => 'fake', mode: process.env.MODE`)],
    ['', object(`${call}: () => process.env.MODE`)],
    [
      '',
      `${isJest ? '()' : 'async ()'} => ({ ${call}: () => 1, mode: ${isJest ? 'require' : 'await import'}('./make.js')${isJest ? '.make()' : '.then((it) => it.make())'} })`,
    ],
    ['', object(`default: { ${call}: () => 'on default' }`)],
    ['', object(`__esModule: true, default: { ${call}: () => 'on default' }, ${call}: () => 'named'`)],
    ['', `${withReal} => ({ ...${real}, ${call}: () => 'fake' })`],
    [
      '',
      `${withReal} => { const actual = ${real}; return { ...actual, ${call}: () => actual.${call}() + '!' }; }`,
    ],
    ['', `${withReal} => { process.env.MODE = 'in a factory'; return { ...${real} }; }`],
    [`let mock${id} = 'early';`, object(`${call}: () => 'fake', mode: mock${id}`), `mock${id} = 'late';`],
    [`let mock${id} = 'early';`, object(`${call}: () => mock${id}`), `mock${id} = 'late';`],
    [held(`{ mode: 'early' }`), object(`${call}: () => 'fake', ...mock${id}`), `mock${id}.mode = 'late';`],
    [held(`{ ${call}: () => 'held' }`), `() => mock${id}`, `mock${id}.${call} = () => 'late';`],
    [held(`${api}.fn(() => 'held')`), object(`${call}: mock${id}`), `mock${id}.mockReturnValue('late');`],
    [`const mock${id} = String(process.env.MODE);`, object(`${call}: () => mock${id}`)],
    ...(isJest ? [] : [['', '{ spy: true }']]),
  ];
}

function nodeOptions({ id, call }) {
  return [
    ['', `{ namedExports: { ${call}: () => 'fake', mode: 'given', EOL: 1 } }`],
    ['', `{ namedExports: { ${call}: () => 'fake', mode: process.env.MODE, EOL: 1 } }`],
    ['', `{ defaultExport: { ${call}: () => 'on default' } }`],
    [
      '',
      `{ defaultExport: { ${call}: () => 'on default' }, namedExports: { ${call}: () => 'named', mode: 1, EOL: 1 } }`,
    ],
    [
      `let mock${id} = 'early';`,
      `{ namedExports: { ${call}: () => 'fake', mode: mock${id}, EOL: 1 } }`,
      `mock${id} = 'late';`,
    ],
  ];
}

const DIALECTS = {
  jest: {
    api: 'jest',
    mock: 'jest.mock',
    nested: 'jest.doMock',
    head: [],
    load: (path) => `require('${path}')`,
  },
  'jest-esm': {
    api: 'jest',
    mock: 'jest.unstable_mockModule',
    head: ["import { jest } from '@jest/globals';"],
  },
  vitest: {
    api: 'vi',
    mock: 'vi.mock',
    nested: 'vi.doMock',
    head: ["import { beforeEach, test, vi } from 'vitest';"],
  },
  node: { mock: 'mock.module', head: ["import { mock, test } from 'node:test';"] },
};

function runnerFile(dialect, name, { below, pick, some }) {
  const { api, mock, nested = mock, head, load = (path) => `(await import('${path}'))` } = DIALECTS[dialect];
  const sometimes = (oneIn, ...choices) => (below(oneIn) === 0 ? [pick(choices)] : []);
  const [imports, top, tests] = [[], [], []];
  const insert = (statement, from = 0) => top.splice(from + below(top.length - from + 1), 0, statement);
  const isHoisted = dialect === 'jest' || dialect === 'vitest';

  for (const id of some(Object.keys(MODULES)).slice(0, 2)) {
    const { path, call, styles } = MODULES[id];
    const facts = { api, id, path, call, isJest: api === 'jest' };
    // In native ESM, Jest needs a factory, and cannot require a real ES module.
    const usable = ([, given]) => dialect !== 'jest-esm' || (given && !given.includes('require'));
    const [above, given, late] = pick(
      dialect === 'node' ? nodeOptions(facts) : factories(facts).filter(usable),
    );
    const statement = `${mock}('${path}'${given ? `, ${given}` : ''});`;
    top.push(...[above, statement].filter(Boolean));
    const style = pick(
      styles.filter((each) => !(dialect === 'jest' && /^(db|store|manual)$/.test(id) && isCommonJs(each))),
    );
    const reader = readerOf(id, style);
    const when = pick(
      isHoisted ? ['import', 'import', 'top', 'test'] : ['top', 'top', 'top', 'test', 'import'],
    );
    if (when === 'import') imports.push(`import { view as ${id} } from '${reader}';`);
    if (when === 'top') top.push(`const ${id} = ${load(reader)}.view;`);
    const view = when === 'test' ? `${load(reader)}.view()` : `${id}()`;
    if (late && below(2) === 0) insert(late, top.indexOf(statement) + below(2));
    const real = dialect === 'jest' ? `jest.requireActual('${path}')` : `(await vi.importActual('${path}'))`;
    const steps = [
      ...(late ? [late] : []),
      "process.env.MODE = 'in a test';",
      ...(isHoisted
        ? [
            `${load(path)}.${call}.mockReturnValue?.('in a test');`,
            `see('${name} ${id} real', ${real}.${call}());`,
            `see('${name} ${id} calls', ${load(path)}.${call}.mock?.calls.length);`,
          ]
        : []),
      // Babel gives `import * as` a copy of a mock that has no `__esModule`, where Liveseam gives the mock itself.
      ...(dialect === 'jest' && style !== 'namespace'
        ? [
            `require('${path}').${call} = () => 'assigned';`,
            `jest.requireMock('${path}').${call}.mockReturnValue?.(1);`,
          ]
        : []),
    ];
    for (const round of [1, 2])
      tests.push(
        `test('${id} ${round}', async () => { try { ${sometimes(2, ...steps).join('')} } catch {} see('${name} ${id} ${round}', ${view}); });`,
      );
    if (api)
      tests.push(
        ...sometimes(
          12,
          `test('reload', async () => { ${api}.resetModules(); see('${name} ${id} reloaded', ${load(reader)}.view()); });`,
          `test('nested', async () => { ${nested}('${path}', () => ({ ${call}: () => 'nested' })); see('${name} ${id} nested', ${view}); });`,
        ),
      );
  }
  for (const each of sometimes(
    4,
    "import './set-mode.js';",
    "import 'sets-mode';",
    "import { isSet } from './set-mode.js'; void isSet;",
  ))
    imports.splice(below(imports.length + 1), 0, each);
  for (const each of sometimes(4, "process.env.MODE = 'at the top';")) insert(each);
  const resets = api
    ? sometimes(4, 'resetAllMocks', 'resetAllMocks', 'clearAllMocks', 'restoreAllMocks', 'resetModules')
    : [];
  const hooks = resets.map((each) => `beforeEach(() => { ${api}.${each}(); });`);
  return [...head, "import { see } from 'see';", ...imports, ...top, ...hooks, ...tests, ''].join('\n');
}

module.exports = { runnerFile };
