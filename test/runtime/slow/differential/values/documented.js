// The findings that are meant. Each has the words in docs/api.md that tell the user so.

const isOf = ({ way, sample }, kind, source) =>
  way === 'automock' && sample.kind === kind && source.test(sample.source);

const INSTANCE = 'instance of a subclass of a built-in';
const SUBCLASS = 'subclass of a built-in';

const DOCUMENTED = [
  {
    quote: '`Map`, `Set`, `Date`, `RegExp`, `Promise`, error | The same value',
    covers: (finding) =>
      finding.what.startsWith('member') &&
      (isOf(finding, INSTANCE, /extends Error/) ||
        (isOf(finding, INSTANCE, /extends Map/) && finding.what.endsWith("'get'"))),
  },
  {
    // Both others leave it real, methods and all.
    quote: 'An instance of a subclass of `Map`, `Set` or `Promise` that adds methods is copied',
    covers: (finding) =>
      isOf(finding, INSTANCE, /extends (Map|Promise)/) && !finding.what.startsWith('member'),
  },
  {
    quote: 'Array | An empty array',
    covers: (finding) => isOf(finding, INSTANCE, /extends Array/),
  },
  {
    // Both others lose the methods of a class that extends Map or Promise.
    quote: 'A mock class, with static and inherited members',
    covers: (finding) =>
      isOf(finding, SUBCLASS, /extends (Map|Promise)/) &&
      finding.wanted === 'throws TypeError' &&
      !finding.got.startsWith('throws'),
  },
  {
    quote: 'The mock of a class that extends `Error` or `Map` makes instances of that class too',
    covers: (finding) => isOf(finding, SUBCLASS, /extends/) && /^o\(\) instanceof Error$/.test(finding.what),
  },
  {
    // Both others turn inherited and hidden members into own, enumerable ones.
    quote: 'An inherited member stays inherited, and a hidden one hidden',
    covers: ({ way, what, got, wanted }) =>
      way === 'automock' &&
      what === 'ownKeys(v)' &&
      (got.match(/'.*?'/g) ?? []).every((key) => wanted.includes(key)),
  },
  {
    // Both others leave such an object real, and so frozen.
    quote: 'An object with a `Symbol.toStringTag` is copied like any other',
    covers: (finding) =>
      isOf(finding, 'locked object', /toStringTag/) && /^(Object\.isFrozen|v\.total)/.test(finding.what),
  },
  {
    quote: 'A proxy has only the members that it lists',
    covers: (finding) => isOf(finding, 'proxy', /own\[key\] \?\?/) && finding.what.startsWith('member'),
  },
  {
    quote: 'A frozen object gives way to a copy, which is not frozen',
    covers: ({ way, what }) => way === 'deepSpies' && what === 'Object.isFrozen(v)',
  },
];

module.exports = { DOCUMENTED };
