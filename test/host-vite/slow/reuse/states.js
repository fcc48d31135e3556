// The kinds of state that a test file can leave behind. In each, `leave` is a statement that makes it, where `ME` is
// the file's name, and `see` is an expression that shows it. `top` goes at the top of a file that leaves the state.

const MODULES = {
  'counter.js': 'let count = 0;\nexport const next = () => ++count;\nexport const now = () => count;',
  'legacy.cjs': "exports.inner = require('./inner.cjs');\nexports.data = require('./data.json');",
  'inner.cjs': 'exports.marks = [];',
  'data.json': { marks: [] },
  'db.js': "export const query = () => 'real';",
  'repo.js': "import { query } from './db.js';\nexport const find = () => query();",
  'mail.js': "export const send = () => 'real';",
  'notify.js': "import { send } from './mail.js';\nexport const notify = () => send();",
  'clock.js': "export const zone = () => 'real';",
  '__mocks__/clock.js': "export const zone = () => 'manual';",
  'late.js': "export const late = 'real';",
  'host.js': "import { hostname } from 'node:os';\nexport const isMocked = () => hostname() === 'mock';",
  'set-up.js': `import { spyOn } from 'liveseam';
import * as fees from './fees.js';
globalThis.setUpRuns = (globalThis.setUpRuns ?? 0) + 1;
spyOn(fees, 'fee').mockReturnValue(0);
spyOn(Math, 'cbrt');`,
  'fees.js': 'export const fee = () => 5;',
  'fixed.js': `import { send } from './mail.js';
Object.defineProperty(RangeError.prototype, 'sent', { get: () => send() });
Object.defineProperties(globalThis, { fixedGlobal: { value: 1 } });
Reflect.defineProperty((await import('shapes')).Shape.prototype, 'sent', { get: () => send() });`,
};

const esPackage = (name, files) => ({
  [`node_modules/${name}/package.json`]: {
    name,
    type: 'module',
    exports: { '.': './index.js', './*': './*' },
  },
  ...Object.fromEntries(Object.entries(files).map(([file, text]) => [`node_modules/${name}/${file}`, text])),
});

const PACKAGES = {
  ...esPackage('board', {
    'pure.js': 'export const pinned = [];',
    'index.js': `import { pinned } from './pure.js';
export { pinned };
afterEach(() => void globalThis.cleanUps.push('board'));`,
  }),
  ...esPackage('board-kit', { 'index.js': "// import 'nothing';\nexport * from 'board';" }),
  ...esPackage('shapes', { 'index.js': 'export class Shape {}\nexport const client = { get: () => 1 };' }),
  ...esPackage('stream-kit', { 'index.js': 'export function* count() { yield 1; }' }),
  ...esPackage('polyfill', {
    'index.js': `globalThis.polyfilled = { value: 'there' };
Array.prototype.polyfilled = () => 'there';
Object.defineProperty(Array.prototype, 'polyfilled', { enumerable: false });
process.env.POLYFILLED = 'there';
const onEvent = () => {};
process.on('polyfill', onEvent);
expect.extend({ toBePolyfilled: () => ({ pass: true }) });
export const check = () => [polyfilled.value, [].polyfilled(), process.env.POLYFILLED, process.listenerCount('polyfill')];`,
  }),
  'node_modules/broken/index.js': "throw new Error('needs a native addon');",
  'node_modules/old-board/index.js': "require('./hooks.js');",
  'node_modules/old-board/hooks.js': "afterEach(() => void globalThis.cleanUps.push('old-board'));",
  'node_modules/platform/index.js': "exports.name = require('./read.js');",
  'node_modules/platform/read.js':
    "const { type } = require('node:os');\nmodule.exports = () => type() === 'mock';",
};

const IMPORTS = `import fs, { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import net from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { fn, mock, replace, spyOn } from 'liveseam';
import platform from 'platform';
import 'stream-kit';
import { client, Shape } from 'shapes';
import * as counter from './counter.js';
import * as fees from './fees.js';
import legacy from './legacy.cjs';
import { find } from './repo.js';
import { notify } from './notify.js';
import { zone } from './clock.js';
import { isMocked } from './host.js';`;

const tick = 'globalThis.ticks?.add(ME)';

const IN_NODE = {
  moduleState: { leave: 'counter.next()', see: 'counter.now()' },
  commonJs: { leave: 'legacy.inner.marks.push(ME), legacy.data.marks.push(ME)', see: 'legacy' },
  required: { see: "createRequire(import.meta.url)('./inner.cjs') === legacy.inner" },
  viFactory: { top: "vi.mock('./db.js', () => ({ query: () => ME }));", see: 'find()', group: 'db' },
  viAutomock: { top: "vi.mock('./db.js');", group: 'db' },
  viOriginal: {
    top: "vi.mock('./db.js', async (load) => { const real = await load(); return { query: () => real.query() + ME }; });",
    group: 'db',
  },
  viManual: { top: "vi.mock('./clock.js');", see: 'zone()' },
  viBuiltIn: {
    top: "vi.mock('node:os', () => ({ hostname: () => 'mock', default: { hostname: () => 'mock' } }));",
    see: 'isMocked()',
    group: 'os',
  },
  viGenerator: {
    top: "vi.mock('stream-kit');",
    see: "[...(await vi.importActual('stream-kit')).count()]",
  },
  viPackage: { top: "vi.mock('shapes', () => ({ client: { get: () => ME }, Shape: class {} }));" },
  viDoMock: { last: "vi.doMock('./late.js', () => ({ late: ME }))", see: "(await import('./late.js')).late" },
  ourMock: { top: "mock('./mail.js', () => ({ send: () => ME }));", see: 'notify()' },
  ourMockInPlace: { leave: "mock('./mail.js', () => ({ send: () => `${ME} in place` }))" },
  ourMockInPackage: {
    top: "mock('node:os', () => ({ type: () => 'mock', hostname: () => 'ours' }));",
    see: 'platform.name()',
    group: 'os',
  },
  ourSpy: { leave: "spyOn(Math, 'sinh').mockReturnValue(ME)", see: 'Math.sinh(0)' },
  ourReplacement: { leave: "replace(process.env, 'REPLACED', ME)", see: 'process.env.REPLACED' },
  setUp: {
    leave: 'fees.fee(), Math.cbrt(8)',
    see: '[setUpRuns, fees.fee.mock.calls.length, Math.cbrt.mock.calls.length]',
  },
  newGlobal: { leave: 'globalThis.added = ME', see: 'globalThis.added' },
  deletedGlobal: { leave: 'delete globalThis.escape', see: 'typeof escape' },
  assignedGlobal: { leave: 'globalThis.fetch = ME', see: 'typeof fetch' },
  accessorGlobal: { leave: 'globalThis.BroadcastChannel = ME', see: 'typeof BroadcastChannel' },
  symbolGlobal: { leave: "globalThis[Symbol.for('cache')] = ME", see: "globalThis[Symbol.for('cache')]" },
  staticMethod: { leave: 'Date.UTC = () => ME', see: 'Date.UTC(1970)' },
  prototypeMethod: { leave: 'Intl.Collator.prototype.mark = ME', see: 'new Intl.Collator().mark' },
  fixedProperty: {
    top: "import './fixed.js';",
    see: '[new RangeError().sent, globalThis.fixedGlobal, new RangeError().sent && new Shape().sent]',
  },
  builtInModule: {
    leave: 'fs.lchownSync = ME, fs.promises.lchown = ME',
    see: '[typeof fs.lchownSync, typeof fs.promises.lchown]',
  },
  stubInPackage: { leave: 'client.get = vi.fn(() => ME)', see: 'client.get()' },
  variable: {
    leave: 'process.env.LEFT = ME, delete process.env.GIVEN',
    see: '[process.env.LEFT, process.env.GIVEN]',
  },
  wholeEnv: { leave: 'process.env = { ...process.env, WHOLE: ME }', see: 'process.env.WHOLE' },
  timeZone: { leave: "process.env.TZ = 'Asia/Tokyo'", see: 'new Date(0).getHours()', onlyForks: true },
  argv: { leave: 'process.argv.push(ME)', see: 'process.argv.slice(2)' },
  platformName: { leave: "Object.defineProperty(process, 'arch', { value: ME })", see: 'process.arch' },
  exitCode: { leave: 'process.exitCode = 3', see: 'process.exitCode' },
  terminal: { leave: 'process.stdout.columns = 7', see: 'process.stdout.columns' },
  listener: {
    leave: "process.on('left', () => {}), process.once('SIGUSR2', () => {})",
    see: "[process.listenerCount('left'), process.listenerCount('SIGUSR2')]",
  },
  removedListener: {
    leave: "process.removeAllListeners('unhandledRejection')",
    see: "process.listenerCount('unhandledRejection')",
  },
  folder: {
    leave: "process.chdir('__mocks__')",
    see: "existsSync('./db.js')",
    onlyForks: true,
    group: 'folder',
  },
  fakeTimers: { last: 'vi.useFakeTimers({ now: 5 })', see: '[vi.isFakeTimers(), Date.now() > 1e6]' },
  systemTime: { last: 'vi.setSystemTime(7)' },
  viSpy: { leave: "vi.spyOn(Math, 'cosh').mockReturnValue(ME)", see: 'Math.cosh(0)' },
  viGlobal: { leave: "vi.stubGlobal('stubbed', ME)", see: 'globalThis.stubbed' },
  viVariable: { leave: "vi.stubEnv('STUBBED', ME)", see: 'import.meta.env.STUBBED' },
  matcher: {
    leave: 'expect.extend({ toBeNaN: () => ({ pass: true }), toBeLeft: () => ({ pass: true }) })',
    see: '[passes(() => expect(1).toBeNaN()), typeof expect.toBeLeft]',
  },
  equality: {
    leave: 'expect.addEqualityTesters([(one) => one === 0.5 || undefined])',
    see: 'passes(() => expect(0.5).toEqual(2))',
  },
  serializer: {
    leave: 'expect.addSnapshotSerializer({ test: (value) => value === 0.5, serialize: () => ME })',
    see: "passes(() => expect(0.5).toMatchInlineSnapshot('0.5'))",
  },
  reading: {
    leave: `(async () => { for (;;) { await fs.promises.stat('.'); ${tick}; await sleep(30); } })()`,
  },
  marks: { leave: 'performance.mark(ME)', see: "performance.getEntriesByType('mark').length" },
  interval: { leave: `setInterval(() => ${tick}, 1)`, see: '[...ticks].filter((each) => each !== ME)' },
  polling: { leave: `(async () => { for (;;) { await sleep(1); ${tick}; } })()` },
  server: {
    leave:
      'await new Promise((done, fail) => net.createServer().on("error", fail).listen(`${process.pid}.sock`, done))',
    onlyForks: true,
    group: 'folder',
  },
  brokenPackage: { see: "await import('broken').catch((error) => error.message)" },
  packageHook: { top: "import 'board';", see: 'cleanUps' },
  packageHookBelow: { top: "import 'board-kit';" },
  packageWithoutHook: { top: "import 'board/pure.js';" },
  commonJsHook: { top: "import 'old-board';" },
  packageSetUp: {
    top: "import { check } from 'polyfill';",
    leave: 'own.push(check()), expect(1).toBePolyfilled()',
  },
};

const IN_DOM = {
  body: {
    leave: 'document.body.append(ME), document.body.className = ME',
    see: 'document.documentElement.outerHTML',
  },
  title: { leave: "document.title = ME, document.documentElement.lang = 'de'", see: 'document.title' },
  wholePage: { leave: "document.documentElement.innerHTML = '<p></p>'" },
  storage: {
    leave: "localStorage.setItem('a', ME), sessionStorage.b = ME",
    see: "[localStorage.length, localStorage.getItem('a'), sessionStorage.getItem('b')]",
  },
  storedSpy: { leave: "vi.spyOn(sessionStorage, 'clear')", see: 'sessionStorage.length' },
  cookie: { leave: 'document.cookie = `a=${ME}; path=/; max-age=99`', see: 'document.cookie' },
  address: {
    leave: 'history.replaceState(ME, "", `/${ME}?a#b`)',
    see: '[location.href, history.state, history.length]',
  },
  size: { leave: 'window.innerWidth = 7', see: 'innerWidth' },
  matchMedia: {
    leave: "Object.defineProperty(window, 'matchMedium', { writable: true, value: ME })",
    see: 'window.matchMedium',
  },
  navigator: {
    leave: "Object.defineProperty(navigator, 'language', { value: ME })",
    see: 'navigator.language',
  },
  element: { leave: 'HTMLElement.prototype.scrollMe = ME', see: 'document.body.scrollMe' },
  listeners: {
    leave: `for (const each of [window, document]) each.addEventListener('ping', () => heard(ME), true)`,
    see: "(document.dispatchEvent(new Event('ping')), [...ticks].filter((each) => each.startsWith('heard')))",
  },
  handler: { leave: 'document.onclick = () => {}', see: 'typeof document.onclick' },
  observer: {
    leave: `new MutationObserver(() => ${tick}).observe(document, { attributes: true, subtree: true })`,
    see: "document.head.setAttribute('id', 'touched')",
  },
  frames: {
    leave: `(function loop() { ${tick}; requestAnimationFrame(loop); })()`,
    see: "await new Promise((done) => requestAnimationFrame(() => done('frame')))",
  },
  customElement: {
    leave: "customElements.define('my-card', class extends HTMLElement { who = ME; })",
    see: "document.createElement('my-card').who",
  },
};

module.exports = { FILES: { ...MODULES, ...PACKAGES }, IMPORTS, IN_DOM, IN_NODE };
