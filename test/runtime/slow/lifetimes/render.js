// Writes a random suite as a project, in a runner's own words.
const { HOOKS } = require('./trees');

const LIBRARY = {
  'lib/values.js': `
    export const spied = () => 'real';
    export const constant = 'real';
    export const object = { method: () => 'real' };`,
  'lib/mocked.js': `export const mocked = () => 'real';`,
  'lib/reader.js': `
    import { constant, object, spied } from './values.js';
    import { mocked } from './mocked.js';
    export const read = () => [spied(), constant, object.method(), mocked()].join(' ');`,
  // A test that has timed out goes on as soon as the next one starts.
  'lib/tools.js': `
    const waiting = [];
    export const pause = () => new Promise((resolve) => setTimeout(resolve, 1));
    // The timeouts of node:test and tap do not keep the process alive.
    export const hang = () => new Promise((resolve) => { waiting.push(resolve); setTimeout(() => {}, 300); });
    export const release = () => waiting.splice(0).forEach((resolve) => resolve());
    const tried = new Set();
    export const isFirstTry = (name) => !tried.has(name) && tried.add(name);`,
};

const HEAD = `
  import { fn, mock, replace, restoreAll, spyOn } from 'liveseam';
  import { read } from './lib/reader.js';
  import { hang, isFirstTry, pause, release } from './lib/tools.js';
  import * as values from './lib/values.js';
  import { report } from './report.js';
  const told = fn(() => 'usual');
  const look = (label) => report(['saw', label, read(), told(), told.mock.calls.length].join(' '));`;

const PATCHES = {
  spied: (value) => `spyOn(values, 'spied').mockReturnValue('${value}');`,
  constant: (value) => `replace(values, 'constant', '${value}');`,
  method: (value) => `spyOn(values.object, 'method').mockReturnValue('${value}');`,
  // In a function, since a call at the top level would be hoisted.
  mocked: (value) => `(() => mock('./lib/mocked.js', () => ({ mocked: () => '${value}' })))();`,
};

const actionsOf = (actions) =>
  actions
    .map(({ patch, on, tell }) => {
      if (patch) return PATCHES[on](patch);
      return tell ? `told.mockReturnValue('${tell}');` : 'restoreAll();';
    })
    .join(' ');

function bodyOf({ name, before, after, ending, subtests }, words) {
  const start = `release(); look('${name} start'); ${actionsOf(before)}`;
  if (ending === 'times out') return `${start} await hang(); ${actionsOf(after)} told();`;
  const inner = subtests.map((each) => words.subtest(each.name, bodyOf(each, words))).join('\n');
  const fails = { fails: 'true', 'is retried': `isFirstTry('${name}')` }[ending] ?? 'false';
  return `${start} await pause(); ${inner} ${actionsOf(after)} look('${name} end');
    if (${fails}) throw new Error('as planned');`;
}

function contentsOf(block, words) {
  const hooks = HOOKS.filter((hook) => block[hook]).map((hook) =>
    words.hook(hook, `await pause(); ${actionsOf(block[hook])}`),
  );
  const children = block.children.map((child) =>
    child.children
      ? words.block(child, contentsOf(child, words))
      : words.test({ ...child, isConcurrent: block.isConcurrent }, bodyOf(child, words)),
  );
  // Where it can, the body acts last, when a runner that reads blocks in order has read the inner ones.
  const body = actionsOf(block.body);
  return (words.startsAtOnce ? [body, ...hooks, ...children] : [...hooks, ...children, body]).join('\n');
}

const renderProject = (files, words) => ({
  ...LIBRARY,
  ...Object.fromEntries(
    files.map((file) => [
      `${file.name}.test.js`,
      `${words.imports ?? ''}${HEAD}\n${contentsOf(file, words)}`,
    ]),
  ),
});

module.exports = { renderProject };
