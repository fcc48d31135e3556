const { FORMS, compile, run } = require('./harness');

const API = `import { hoisted, mock } from 'liveseam';\n`;

describe.each(FORMS)('in a module that is %s', (form) => {
  const runWithApi = (source) => run(API + source, { form });
  const eventsOf = async (source) => (await runWithApi(source)).events;

  test('a mock and what its factory needs go above the imports, and nothing else does', async () => {
    const events = await eventsOf(`
      import { start } from './app.js';
      import { rows } from './db.js';
      const seed = log('seed'), other = log('other');
      mock('./db.js', () => ({ rows: [seed] }));
      log(start());
      log(rows);
    `);
    expect(events).toEqual(['seed', 'mock ./db.js', 'load ./app.js', 'other', 'real start', ['seed']]);
  });

  test('a statement that mutates what a factory reads is hoisted with it', async () => {
    const events = await eventsOf(`
      import { size } from './db.js';
      const rows = [];
      let extra = 0;
      function add(row) { rows.push(row); }
      add('a');
      for (const row of ['b', 'c']) rows.push(row);
      extra++;
      mock('./db.js', () => ({ size: rows.length + extra }));
      log(size);
    `);
    expect(events).toEqual(['mock ./db.js', 4]);
  });

  test('a module that one factory needs loads after the mocks that need none', async () => {
    const events = await eventsOf(`
      import { start } from './app.js';
      import { build } from './fakes.js';
      mock('./db.js', () => ({ rows: build() }));
      mock('./clock.js', () => ({ now: 0 }));
      start();
    `);
    expect(events).toEqual(['mock ./clock.js', 'load ./fakes.js', 'mock ./db.js', 'load ./app.js']);
  });

  test('an import with no names runs before the factories only if it comes first', async () => {
    const events = await eventsOf(`
      import './first.js';
      import { start } from './app.js';
      import './last.js';
      mock('./db.js', () => ({}));
      start();
    `);
    expect(events).toEqual(['load ./first.js', 'mock ./db.js', 'load ./app.js', 'load ./last.js']);
  });

  test('a callback of hoisted() runs before the imports', async () => {
    const events = await eventsOf(`
      import { start } from './app.js';
      const value = hoisted(() => log('callback'));
      start(value);
    `);
    expect(events).toEqual(['callback', 'load ./app.js']);
  });

  test('a condition is hoisted with its mock and runs once, and the rest of its block stays', async () => {
    const events = await eventsOf(`
      import { start } from './app.js';
      if (log('condition')) {
        mock('./db.js', () => ({}));
        log(start());
      } else mock('./other.js', () => ({}));
    `);
    expect(events).toEqual(['condition', 'mock ./db.js', 'load ./app.js', 'real start']);
  });

  test('a mock inside a function applies in place, and the runtime is told its path', async () => {
    const { events, info } = await runWithApi(`
      import { start } from './app.js';
      function setUp() { mock('./db.js', () => ({})); }
      setUp(start);
    `);
    expect(events).toEqual(['load ./app.js', 'mock ./db.js in place']);
    expect(info.mockedInPlace).toEqual(['./db.js']);
  });

  test('a value that a factory has read is compared around the statements that it overtook', async () => {
    const { watched } = await runWithApi(`
      import { pick } from './app.js';
      const db = { rows: [] };
      const size = db.rows.push(pick());
      mock('./db.js', () => ({ count: db.rows.length }));
    `);
    expect(watched).toEqual([['db.rows.length', 0, 1]]);
  });

  test.each([
    [
      `import { rows } from './db.js'; mock('./db.js', () => ({ size: rows.length }));`,
      'it comes from the module that is being mocked',
    ],
    [
      `let rows; beforeEach(() => { rows = []; }); mock('./db.js', () => ({ rows }));`,
      "it gets its value only after the file's imports have run",
    ],
    [
      `for (var i = 0; i < 2; i++) mock('./' + i + '.js', () => ({ i }));`,
      'it would get the last value of "i"',
    ],
  ])('%s is refused', (source, reason) => {
    const error = { code: 'LIVESEAM_CANNOT_HOIST', message: expect.stringContaining(reason) };
    expect(() => compile(API + source, { form })).toThrow(expect.objectContaining(error));
  });
});

test('in CommonJS, a mock goes above the requires, under whatever name it was imported', async () => {
  const source = `
    const { start } = require('./app.js');
    const { mock: fake } = require('liveseam');
    fake('./db.js', () => ({}));
    start();
  `;
  expect((await run(source, { form: 'script' })).events).toEqual(['mock ./db.js', 'load ./app.js']);
});

test('a function of the same name that is not the API stays where it is', async () => {
  const { events } = await run(`
    import 'liveseam';
    import './app.js';
    const mock = log;
    mock('./db.js', () => ({}));
  `);
  expect(events).toEqual(['load ./app.js', './db.js']);
});

test('mocks are hoisted inside the function that tsx wraps a file in', async () => {
  const source = `__filename = '/file.ts'; (() => {
    var import_app = require('./app.js');
    var import_liveseam = require('liveseam');
    (0, import_liveseam.mock)('./db.js', () => ({}));
    (0, import_app.start)();
  })();`;
  const { events } = await run(source, { form: 'script' });
  expect(events).toEqual(['mock ./db.js', 'load ./app.js']);
});

test('a variable that another plugin adds at the top waits for the import that it reads', async () => {
  const addVariable = ({ template }) => ({
    visitor: { Program: (path) => void path.unshiftContainer('body', template.ast('var added = start;')) },
  });
  const source = `${API} import { start } from './app.js'; mock('./db.js', () => ({})); log(added());`;
  const { events } = await run(source, { plugins: [addVariable] });
  expect(events).toEqual(['mock ./db.js', 'load ./app.js', 'real start']);
});

test('in a bundle, the mocked module loads first, and an import that cannot be followed is reported', async () => {
  const source = `${API} import '@/polyfill'; mock('./db.js', () => ({}));`;
  const { events } = await run(source, { caller: 'babel-loader' });
  expect(events).toEqual(['load ./db.js', 'late @/polyfill', 'load @/polyfill']);
});
