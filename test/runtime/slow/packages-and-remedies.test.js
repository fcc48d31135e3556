// Packages as projects lay them out, and the remedies that errors give, under each kind of host.
const { symlinkSync } = require('node:fs');
const { createProject, expectSuccess, inNode, vitestArgs } = require('../../support');
const { HOSTS } = require('../hosts');

const esPackage = (folder, name, source) => ({
  [`${folder}/package.json`]: { name, type: 'module', main: 'index.js' },
  [`${folder}/index.js`]: source,
});

const FILES = {
  ...esPackage(
    'node_modules/plug',
    'plug',
    `import os from 'node:os';
    export const name = 'my-plugin'; export const host = () => os.hostname(); export default function plugin() {}`,
  ),
  ...esPackage('packages/linked', 'linked', "export const who = () => 'real';"),
  'node_modules/loud/index.js': "throw new Error('The real package ran.');",
  'node_modules/quiet/index.js': "exports.who = () => 'real';",
  '__mocks__/linked.js': "export const who = () => 'root';",
  '__mocks__/loud.js': "export const who = () => 'root'; export const __reset = () => 'extra';",
  'src/__mocks__/quiet.js': "export const who = () => 'src';",
  'src/mail.js': "export const send = () => 'real';",
  'src/user.js': "export { who, __reset } from 'loud';",
  'test/manual.test.js': `import assert from 'node:assert';
    import { mock } from 'liveseam';
    import * as linked from 'linked';
    import * as quiet from 'quiet';
    import { __reset, who } from '../src/user.js';
    mock('linked'); mock('loud'); mock('quiet');
    it('a linked package, and a folder in src', () => assert.equal(linked.who() + quiet.who(), 'rootsrc'));
    it('the real package does not run, and its mock may export more', () => assert.equal(who() + __reset(), 'rootextra'));`,
  'test/format.test.js': `import assert from 'node:assert';
    import { mock } from 'liveseam';
    import { name } from 'plug';
    mock('plug', { spy: true });
    it("an ES package's name is its export, and not its default function's", () => assert.equal(name, 'my-plugin'));`,
  'test/spies.test.js': `import assert from 'node:assert';
    import os from 'node:os';
    import sinon from 'sinon';
    import { restoreAll, spyOn } from 'liveseam';
    import { host } from 'plug';
    import * as mail from '../src/mail.js';
    afterEach(() => restoreAll());
    it('an ES package sees a spy on a built-in', () => {
      spyOn(os, 'hostname').mockReturnValue('box');
      assert.equal(host(), 'box');
    });
    it('a method that the runtime uses itself can be spied on', () => {
      const add = spyOn(Set.prototype, 'add');
      const set = new Set().add('mine');
      const isRecorded = add.mock.calls.some(([value]) => value === 'mine');
      restoreAll();
      assert.deepEqual([[...set], isRecorded, Set.prototype.add.mock], [['mine'], true, undefined]);
    });
    it("Sinon's stub and our spy come off one after the other", () => {
      const stub = sinon.stub(mail, 'send').returns('stub');
      const seen = [mail.send()];
      const spy = spyOn(mail, 'send').mockReturnValue('spy');
      seen.push(mail.send());
      spy.mockRestore();
      seen.push(mail.send());
      stub.restore();
      assert.equal([...seen, mail.send()].join(), 'stub,spy,stub,real');
    });`,
  'test/runners-spy.test.js': `import assert from 'node:assert';
    import { restoreAll, spyOn } from 'liveseam';
    import * as mail from '../src/mail.js';
    it("restoring all undoes our spy, over the runner's where it has one", () => {
      const tools = typeof jest === 'undefined' ? globalThis.vi : jest;
      tools?.spyOn(mail, 'send').mockReturnValue('theirs');
      spyOn(mail, 'send').mockReturnValue('ours');
      assert.equal(mail.send(), 'ours');
      if (tools) tools.restoreAllMocks();
      else restoreAll();
      assert.equal(mail.send(), 'real');
    });`,
  'test/remedies.test.js': `import assert from 'node:assert';
    import { mock } from 'liveseam';
    import * as mail from '../src/mail.js';
    it('a factory that calls its parameter hears what that is', async () => {
      const attempt = async () => await mock('../src/mail.js', async (importOriginal) => ({ ...(await importOriginal()) }));
      await assert.rejects(attempt, /LIVESEAM_FACTORY_THREW.*is the real module itself.*\\(real\\) =>/s);
      assert.equal(mail.send(), 'real');
    });`,
  'src/table.js': "await null; export const rows = () => ['real'];",
  'src/fixture.js':
    "import { rows } from './table.js'; const first = () => rows()[0]; export const row = first();",
  'test/clone.test.js': `import assert from 'node:assert';
    import * as barrel from '../src/barrel.js';
    it('a namespace can be cloned', () => assert.equal(JSON.stringify(structuredClone(barrel)), '{"LIMIT":1}'));`,
  'src/barrel.js': "export * from './limits.js';",
  'src/limits.js': 'export const LIMIT = 1;',
};

test.concurrent.each(Object.entries(HOSTS))('under %s', async (_, host) => {
  const project = createProject({ ...FILES, ...host.files });
  symlinkSync(project.path('packages/linked'), project.path('node_modules/linked'), 'junction');
  expect(expectSuccess(await project.node(host.args(project))).output).toContain(host.passed(9));
});

test.each(['Jest, CommonJS', 'Vitest'])(
  "under %s, a name that an automock lacks is the real module's lack",
  async (name) => {
    const project = createProject({
      ...HOSTS[name].files,
      'db.js': 'export const query = () => {};',
      'a.test.js': `import { mock } from 'liveseam'; import { qeury } from './db.js'; mock('./db.js'); it('reads', () => qeury());`,
    });
    const { output } = await project.node(HOSTS[name].args(project));
    expect(output).toMatch(/LIVESEAM_MISSING_EXPORT.*the real module, which has no such export.*"query"/);
  },
);

test('a lone factory whose import reads the mocked module inside a function is told to take the real one', async () => {
  const testFile = (parameter) => `import assert from 'node:assert';
    import { mock } from 'liveseam';
    import { row } from './src/fixture.js';
    import { rows } from './src/table.js';
    mock('./src/table.js', (${parameter}) => { const all = [row, 'fake']; return { rows: () => all }; });
    assert.equal(rows().join(), 'real,fake');`;
  const project = createProject({ ...FILES, 'without.js': testFile(''), 'with.js': testFile('real') });
  const { stderr } = await project.node(['--import=liveseam/register', 'without.js']);
  expect(stderr).toMatch(/LIVESEAM_MOCK_NOT_READY.*Give the factory a parameter, \(real\) =>/);
  expectSuccess(await project.node(['--import=liveseam/register', 'with.js']));
});

test('a .cjs test file under Vitest is told of the set-up file that it needs', async () => {
  const project = createProject({
    'vitest.config.js': inNode({ test: 'globals: true' }),
    'set-up.js': "import 'liveseam';",
    'db.cjs': "exports.query = () => 'real';",
    'a.test.cjs': `const { fn, mock } = require('liveseam');
      const { query } = require('./db.cjs');
      mock('./db.cjs', () => ({ query: fn(() => 'fake') }));
      it('is mocked', () => { expect(query()).toBe('fake'); vi.clearAllMocks(); expect(query).not.toHaveBeenCalled(); });`,
  });
  expect((await project.node(vitestArgs(project))).output).toMatch(/LIVESEAM_NOT_COMPILED.*"setupFiles"/);
  project.write({ 'vitest.config.js': inNode({ test: "globals: true, setupFiles: ['./set-up.js']" }) });
  expectSuccess(await project.node(vitestArgs(project)));
});
