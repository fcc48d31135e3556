const { FORMS, run } = require('./harness');

describe.each(FORMS)('in a module that is %s', (form) => {
  const eventsOf = async (source) => (await run(source, { form })).events;

  test('each read of an import asks its lookup, and a local of the same name does not', async () => {
    const events = await eventsOf(`
      import { tax as levy } from './prices.js';
      log(levy());
      patch('./prices.js', 'tax', () => 'patched');
      log(levy());
      log({ levy }.levy());
      log(((levy) => levy())(() => 'local'));
    `);
    expect(events).toEqual(['load ./prices.js', 'real tax', 'patched', 'patched', 'local']);
  });

  test('a member of a namespace is looked up by its name', async () => {
    const events = await eventsOf(`
      import * as prices from './prices.js';
      patch('./prices.js', 'tax', () => 'patched');
      log([prices.tax(), prices.net()]);
    `);
    expect(events).toEqual(['load ./prices.js', ['patched', 'real net']]);
  });

  test("a patch on an export reaches the module's own calls, while the export keeps its real value", async () => {
    const { events, exports } = await run(
      `function tax() { return 'real'; }
       export { tax as levy };
       patch('self', 'levy', () => 'patched');
       log(tax());`,
      { form },
    );
    expect([events, exports.levy()]).toEqual([['patched'], 'real']);
  });

  test('`export default run` counts as the export of `run`', async () => {
    const events = await eventsOf(`
      const run = () => 'real';
      export default run;
      patch('self', 'default', () => 'patched');
      log(run());
    `);
    expect(events).toEqual(['patched']);
  });

  test('inside a class, its own name stays real except after `new`', async () => {
    const events = await eventsOf(`
      export class Box { static probe() { return [Box.name, new Box().constructor.name]; } }
      const { probe } = Box;
      patch('self', 'Box', class Fake {});
      log(probe());
    `);
    expect(events).toEqual([['Box', 'Fake']]);
  });

  test('re-exports are declared to the runtime', async () => {
    const { reexports } = await run(
      `export { tax as levy } from './prices.js';
       export * from './units.js';
       function start() {}
       export { start, start as begin };`,
      { form },
    );
    const { levy, '*': star, ...own } = reexports;
    expect([levy, star]).toEqual([['./prices.js', 'tax'], ['./units.js']]);
    // Either of the two names may be the one that the other refers to.
    expect([{ begin: ['self', 'start'] }, { start: ['self', 'begin'] }]).toContainEqual(own);
  });

  test('with the option `internals`, unexported names report their writes and can be patched', async () => {
    const { events, internals, info } = await run(
      `export const open = 1;
       let count = 0;
       for (var step of [1, 2]) count += step;
       patch('self', 'count', 10);
       log(count);
       count++;`,
      { form, options: { internals: true } },
    );
    expect([events, internals]).toEqual([[10], { count: 11, step: 2 }]);
    expect(info.internals).toEqual([['open', 'open']]);
  });
});

describe('in hand-written CommonJS', () => {
  const runScript = (source) => run(source, { form: 'script' });

  test('variables that hold a required export are looked up, unless they are reassigned', async () => {
    const { events } = await runScript(`
      const { tax } = require('./prices.js'), picked = require('./prices.js').tax;
      let changing = require('./prices.js').tax;
      changing = changing;
      patch('./prices.js', 'tax', () => 'patched');
      log([tax(), picked(), changing()]);
    `);
    expect(events).toEqual(['load ./prices.js', ['patched', 'patched', 'real tax']]);
  });

  test('the runtime is told when `module.exports` is replaced', async () => {
    const { announced, exports } = await runScript(`module.exports = { size: 1 };`);
    expect(announced).toBe(exports);
  });
});

test('the runtime sees the path of an import() before the module loads', async () => {
  const { events } = await run(`const name = 'a'; await import('./' + name + '.js');`);
  expect(events).toEqual(['request ./a.js', 'load ./a.js']);
});

test('a shorthand `__proto__` still defines a property', async () => {
  const { events } = await run(`import { __proto__ } from './a.js'; log(Object.keys({ __proto__ }));`);
  expect(events).toEqual(['load ./a.js', ['__proto__']]);
});
