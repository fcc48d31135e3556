// Vitest's own clean-up and matchers, on our mock functions and patches.
// @also-on node-24
const {
  NODE_MAJOR,
  createProject,
  expectSuccess,
  inBrowser,
  inNode,
  vitest5,
  vitestArgs,
} = require('../../support');

const HEADER = `import { afterEach, beforeAll, beforeEach, describe, expect, test, vi } from 'vitest';
  import { fn, mock, replace, restoreAll, spyOn } from 'liveseam';
  import { send } from '../lib/mail.js';
  import '../lib/greets.js';
  import * as prices from '../lib/prices.js';
  import { fromHelper } from '../lib/helper.js';
  mock('../lib/mail.js');`;

const LIB = {
  'lib/mail.js': `export const send = () => 'real';`,
  'lib/greets.js': `import { send } from './mail.js';\nsend('at load');`,
  'lib/prices.js': `export const RATE = 1;\nexport const tax = () => 'real';`,
  'lib/helper.js': `import { fn } from 'liveseam';\nexport const fromHelper = fn();`,
  'lib/helper.cjs': `const { fn } = require('liveseam');\nexports.fromCommonJs = fn();`,
  'set-up.js': `import { fn } from 'liveseam';\nglobalThis.fromSetUp = fn();`,
};

const CALLS = `
  const ofEachOrigin = () => [send, fn(), fn().mockName('chained'), fromHelper, globalThis.fromSetUp, spyOn(prices, 'tax')];
  afterEach(restoreAll);

  test('clearAllMocks forgets calls and keeps behaviour, each time', () => {
    const all = ofEachOrigin().map((each) => each.mockReturnValue('kept'));
    for (const round of [1, 2, 3]) {
      for (const each of all) expect(each(round)).toBe('kept');
      vi.clearAllMocks();
      for (const each of all) expect([each.mock.calls, each.mock.settledResults]).toEqual([[], []]);
    }
  });
  test('resetAllMocks leaves functions that return undefined, whether or not they were called', () => {
    const all = [...ofEachOrigin(), fn(() => 'given')];
    for (const isCalled of [false, true, false]) {
      for (const each of all) each.mockReturnValue('always').mockReturnValueOnce('once');
      if (isCalled) for (const each of all) each();
      vi.resetAllMocks();
      for (const each of all) expect([each.mock.calls.length, each()]).toEqual([0, undefined]);
    }
  });
  test('restoreAllMocks undoes spies and replacements each time, and leaves mocks', () => {
    for (const rate of [2, 3]) {
      spyOn(prices, 'tax').mockReturnValue('spy');
      replace(prices, 'RATE', rate);
      expect([prices.tax(), prices.RATE]).toEqual(['spy', rate]);
      vi.restoreAllMocks();
      expect([prices.tax(), prices.RATE, vi.isMockFunction(send)]).toEqual(['real', 1, true]);
    }
  });
  test('calls have one order with those of vi.fn', () => {
    const [a, b, c] = [vi.fn(), fn(() => c()), vi.fn()];
    for (let times = 0; times < 5; times++) vi.fn()();
    a(); b(); a(); b();
    const order = [a, b, c].map((each) => each.mock.invocationCallOrder.map((n) => n - a.mock.invocationCallOrder[0]));
    expect(order).toEqual([[0, 3], [1, 4], [2, 5]]);
    expect(b).toHaveBeenCalledAfter(a);
    expect(b).toHaveBeenCalledBefore(c);
    expect(b).not.toHaveBeenCalledBefore(a);
  });
  test('results settle as those of vi.fn do', async () => {
    const error = new Error('no');
    const outcomes = [async () => 1, () => Promise.reject(error), () => { throw error; }, () => new Promise(() => {}), () => 2];
    const [ours, theirs] = [fn((run) => run()), vi.fn((run) => run())];
    for (const each of [ours, theirs]) for (const run of outcomes) try { each(run); } catch {}
    expect(ours).not.toHaveResolvedWith(1);
    await null;
    expect(ours.mock.settledResults).toEqual(theirs.mock.settledResults);
    expect(ours).toHaveResolved();
    expect(ours).toHaveResolvedTimes(2);
    expect(ours).toHaveResolvedWith(1);
    expect(ours).toHaveNthResolvedWith(1, 1);
    expect(ours).toHaveLastResolvedWith(2);
    expect(() => expect(ours).toHaveResolvedWith(3)).toThrow('to resolve with: 3');
    expect(fn()).not.toHaveResolved();
  });
  test('a lazy promise or a thenable is not started', () => {
    const then = vi.fn();
    class Lazy extends Promise { then() { then(); } }
    fn(() => new Lazy(() => {}))();
    fn(() => ({ then }))();
    expect(then).not.toHaveBeenCalled();
  });
  test('a spy on a method of the language records no call of ours', () => {
    for (const [object, name] of [[WeakSet.prototype, 'add'], [Promise.prototype, 'then']]) {
      const spy = spyOn(object, name);
      fn(async () => {})();
      const count = spy.mock.calls.length;
      spy.mockRestore();
      expect(count).toBe(0);
    }
  });
  test('vi takes ours for its own', () => {
    const spy = spyOn(prices, 'tax');
    const object = { method() {} };
    const onObject = spyOn(object, 'method');
    expect(vi.spyOn(prices, 'tax')).toBe(spy);
    expect(vi.spyOn(object, 'method')).toBe(onObject);
    vi.mocked(send).mockThrow(new Error('always')).mockThrowOnce(new Error('once'));
    expect(send).toThrow('once');
    expect(send).toThrow('always');
  });
  test("a mock function is still Jest's", () => {
    const Made = fn(function (a, b) { this.a = a; });
    const made = new Made(1);
    expect([Made.getMockName(), Made.length, made instanceof Made]).toEqual(['jest.fn()', 2, true]);
    expect(Made.mock).toEqual({
      calls: [[1]], lastCall: [1], contexts: [made], instances: [made],
      invocationCallOrder: [expect.any(Number)], results: [{ type: 'return', value: undefined }],
    });
  });
  test('import.meta.env takes a new name, and keeps no trace of it', () => {
    const before = { ...import.meta.env };
    replace(import.meta.env, 'VITE_NEW', 'yes');
    replace(import.meta.env, 'DEV', false);
    replace(import.meta.env, 'MODE', undefined);
    expect([import.meta.env.VITE_NEW, import.meta.env.DEV, 'MODE' in import.meta.env]).toEqual(['yes', false, false]);
    expect(Object.keys(import.meta.env)).toContain('VITE_NEW');
    restoreAll();
    expect({ ...import.meta.env }).toStrictEqual(before);
    expect('VITE_NEW' in import.meta.env).toBe(false);
  });`;

const IN_NODE = `
  import { fromCommonJs } from '../lib/helper.cjs';
  import { setFlagsFromString } from 'node:v8';
  import { runInNewContext } from 'node:vm';
  test("a .cjs file's mock function is cleared", () => {
    fromCommonJs();
    vi.clearAllMocks();
    expect(fromCommonJs).not.toHaveBeenCalled();
  });
  test('a mock function that nothing holds is collected', async () => {
    const reference = (() => { const lost = fn(() => 1); lost(); return new WeakRef(lost); })();
    await new Promise((resolve) => setTimeout(resolve));
    setFlagsFromString('--expose-gc');
    runInNewContext('gc')();
    expect(reference.deref()).toBe(undefined);
  });`;

const seesLoad = `expect(send.mock.calls).toEqual([['at load']])`;
const seesNone = `expect(send).not.toHaveBeenCalled()`;

// Two files, since without isolation the second meets what the first has left.
const FIRST_TEST = `
  test.skip('skipped', () => {});
  describe('nested', () => test('first', () => { ${seesLoad}; expect(fromHelper).not.toHaveBeenCalled(); }));
  test('second', () => { ${seesNone}; send(); });
  test('third', () => { ${seesNone}; fromHelper(); });`;

const BY_DEFAULT = {
  one: FIRST_TEST,
  two: FIRST_TEST,
  'in-hook': `beforeEach(() => { vi.clearAllMocks(); });\ntest('first', () => ${seesNone});`,
  'in-test': `test('first', () => { ${seesLoad}; vi.clearAllMocks(); ${seesNone}; });`,
  concurrent: `
    for (const name of ['a', 'b']) test.concurrent(name, async () => { await new Promise((done) => setTimeout(done, 5)); ${seesLoad}; });
    test('later', () => ${seesNone});`,
};

const SETTINGS = {
  clearMocks: `
    send.mockReturnValue('kept');
    test.each([1, 2])('%d', () => { ${seesNone}; expect(send()).toBe('kept'); });`,
  mockReset: `
    send.mockReturnValue('lost');
    test.each([1, 2])('%d', () => { ${seesNone}; expect(send()).toBe(undefined); send.mockReturnValue('lost'); });`,
  restoreMocks: `
    test.each([1, 2, 3])('%d', () => {
      expect([prices.tax(), prices.RATE]).toEqual(['real', 1]);
      spyOn(prices, 'tax').mockReturnValue('spy');
      replace(prices, 'RATE', 2);
    });`,
};

const NEVER_CLEARED = { kept: `test.each([1, 2])('%d', () => ${seesLoad});` };
const ONE_PROCESS = 'isolate: false, fileParallelism: false, sequence: { groupOrder: 1 },';

/** A Vitest project for each entry, `[name, more settings, test files]`. All of them run in one Vitest. */
async function expectAllPass(config, links, projects) {
  const files = { ...LIB };
  for (const [name, settings, tests] of projects) {
    const test = `name: '${name}', include: ['${name}/*.test.js'], setupFiles: ['set-up.js'], ${settings}`;
    files[`vitest.${name}.config.js`] = config({ test });
    for (const [file, text] of Object.entries(tests)) files[`${name}/${file}.test.js`] = HEADER + text;
  }
  files['vitest.config.js'] =
    `export default { test: { projects: ${JSON.stringify(projects.map(([name]) => `vitest.${name}.config.js`))} } };`;
  const project = createProject(files, { links });
  const { output } = expectSuccess(await project.node(vitestArgs(project)));
  const count = projects.flatMap(([, , tests]) => Object.keys(tests)).length;
  expect(output).toMatch(new RegExp(`Test Files +${count} passed \\(${count}\\)`));
}

const withSettings = Object.entries(SETTINGS).map(([name, text]) => [name, `${name}: true`, { text }]);
const inEachPool = [
  ...['forks', 'threads', 'vmForks', 'vmThreads'].map((pool) => [
    pool,
    `pool: '${pool}'`,
    { calls: CALLS, ...(pool === 'forks' && { node: IN_NODE }) },
  ]),
  ['shared', ONE_PROCESS, { one: CALLS, two: CALLS }],
];

if (NODE_MAJOR < 22) {
  test('Vitest 4', () =>
    expectAllPass(inNode, {}, [...inEachPool, ...withSettings, ['default', '', NEVER_CLEARED]]));
} else {
  test('Vitest 5', () =>
    expectAllPass(inNode, vitest5(), [
      ...inEachPool,
      ...withSettings,
      ['default', '', { one: FIRST_TEST }],
      ['default-shared', ONE_PROCESS, BY_DEFAULT],
      ['off', 'clearMocks: false', NEVER_CLEARED],
    ]));

  test('Vitest 5 in Chromium', () =>
    expectAllPass(inBrowser, vitest5(), [
      ['default', 'fileParallelism: false', { calls: CALLS, ...BY_DEFAULT }],
      [
        'settings',
        'clearMocks: true, restoreMocks: true',
        { clear: SETTINGS.clearMocks, restore: SETTINGS.restoreMocks },
      ],
    ]));
}
