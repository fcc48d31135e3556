// Test files with loads by proxyquire, esmock and rewire, whose stubs and variables may change after the load.
const { isCommonJs, MODULES, readerOf } = require('./library');

const TARGETS = {
  'hands-out.cjs':
    "exports.legacy = require('./legacy.cjs');\nexports.later = () => require('./fails.cjs');\n",
  'fails.cjs': "if (!process.env.MODE) throw new Error('no mode');\nexports.query = () => 'real';\n",
  'private.cjs': `const legacy = require('./legacy.cjs');
const LIMIT = 1;
let count = 0;
function hidden() { return 'hidden'; }
function shown() { return 'shown'; }
module.exports = { shown, view: () => [legacy.query(), LIMIT, ++count, hidden(), shown(), typeof structuredClone] };
`,
};

function stubs(call, pick) {
  return pick([
    `{ ${call}: () => 'fake' }`,
    `{ ${call}: () => 'fake', mode: 'given', EOL: 1, extra: 1 }`,
    `{ default: { ${call}: () => 'on default' } }`,
    `{ default: { extra: 1 } }`,
    `{ __esModule: true, ${call}() { return this.mode; } }`,
    `Object.assign(() => 'a function', { ${call}: () => 'static' })`,
    '{}',
  ]);
}

function copyTest(name, { below, pick }, isEsmock) {
  const wanted = (style) => style !== 'package' && isCommonJs(style) !== isEsmock;
  const id = pick(Object.keys(MODULES).filter((each) => MODULES[each].styles.some(wanted)));
  const { path, call, styles } = MODULES[id];
  const target =
    !isEsmock && id === 'legacy' && below(2) ? './hands-out.cjs' : readerOf(id, pick(styles.filter(wanted)));
  const [stub, isNamed] = [stubs(call, pick), below(2) === 0];
  const late = pick(['', '', `stub.${call} = () => 'late';`, "stub.mode = 'late';", `delete stub.${call};`]);
  const lazy = target === './hands-out.cjs' ? ", './fails.cjs': {}" : '';
  const tool = isEsmock ? pick(['await esmock', 'await esmock', 'await esmock.strict']) : 'proxyquire';
  const seen = `copy.view?.() ?? [copy.legacy === ${isNamed ? 'stub' : 'copy.legacy'}, { ...copy.legacy }]`;
  return `test('${name}', async () => {
  ${isNamed ? `const stub = ${stub};` : ''}
  const copy = ${tool}('${target}', { '${path}': ${isNamed ? 'stub' : stub}${lazy} });
  ${isNamed ? late : ''}
  see('${name}', [${isEsmock ? 'copy.view()' : seen}${isNamed ? ', stub.mode' : ''}]);
});`;
}

const rounds = (name, make) => [1, 2, 3].map((round) => make(`${name} ${round}`));

function proxyquireFile(name, chance) {
  const { pick } = chance;
  return [
    "const { test } = require('node:test');\nconst { see } = require('see');",
    `const proxyquire = require('proxyquire')${pick(['', '', '', '.noCallThru()', '.noCallThru()', '.noPreserveCache()'])};`,
    pick(['', '', '', 'proxyquire.noCallThru();', "test('late', () => { proxyquire.noCallThru(); });"]),
    ...rounds(name, (each) => copyTest(each, chance, false)),
  ].join('\n');
}

const esmockFile = (name, chance) =>
  [
    "import { test } from 'node:test';\nimport esmock from 'esmock';\nimport { see } from 'see';",
    ...rounds(name, (each) => copyTest(each, chance, true)),
  ].join('\n');

function rewireFile(name, { below, pick }) {
  const set = () =>
    pick([
      `copy.__set__('LIMIT', ${below(9)})`,
      `copy.__set__('LIMIT', ${below(9)})`,
      "copy.__set__('count', 10)",
      "copy.__set__('hidden', () => 'set')",
      "copy.__set__('legacy', { query: () => 'set' })",
      pick([
        "copy.__set__('shown', () => 'set')",
        "copy.__set__('structuredClone', 1)",
        'copy.view()',
        'copy.view()',
      ]),
    ]);
  const look = (at) => `see('${name} ${at}', [copy.view(), copy.shown(), copy.__get__('count')]);`;
  const block = (round) => `describe('${round}', () => {
  ${pick(['', '', '', `before(() => { ${set()}; });`, `beforeEach(() => { ${set()}; });`])}
  test('sets', () => { ${pick([`${set()};`, `const revert = ${set()}; ${look(`${round} set`)} revert?.call?.();`, `const revert = ${set()}; ${set()}; revert?.call?.();`])} ${look(round)} });
});`;
  return [
    "const { before, beforeEach, describe, test } = require('node:test');\nconst rewire = require('rewire');",
    "const { see } = require('see');",
    pick([
      "const copy = rewire('./private.cjs');",
      "let copy;\nbeforeEach(() => { copy = rewire('./private.cjs'); });",
    ]),
    block(1),
    `describe('last', () => { test('looks', () => { ${look('last')} }); });`,
  ].join('\n');
}

module.exports = { TARGETS, esmockFile, proxyquireFile, rewireFile };
