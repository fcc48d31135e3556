// The kinds of value, each a function from a source of chance to `{ source, operations, members }`.
//
// `source` exports the value as `V`, and its other names start with `V_`. An operation is an expression over the value
// `v`, an instance `o()` of it, and a small number `N`. A member is what may be spied on: `[holder, key, side?]`.

/** The parts' members, side by side. */
const gather = (parts, key) => parts.flatMap((part) => part[key] ?? []);

const assemble = (source, parts) => ({
  source,
  operations: gather(parts, 'operations'),
  members: gather(parts, 'members'),
});

const CALLS = {
  operations: ['v(N)', 'v.call({ base: N }, 1)', 'v.bind(null, N)()', 'v.name', 'v.length', 'typeof v'],
};

const FUNCTION_FORMS = [
  { code: 'export function V(a, b) { return a + (this?.base ?? 0); }' },
  { code: 'export const V = (a) => a * 2;' },
  { code: 'export async function V(a) { return a; }' },
  { code: 'export function* V(a) { yield a; }', operations: ['[...v(N)]'] },
  { code: "export function V(a) { throw new RangeError('planned'); }" },
  { code: 'export function V(a) { return a > 0 ? V(a - 1) + 1 : 0; }' },
  { code: 'export function V(a) { return (V.calls = (V.calls ?? 0) + 1); }', operations: ['v.calls'] },
  {
    code: 'export function V(a) { if (!new.target) return -a; this.a = a; }\nV.prototype.read = function () { return this.a; };',
    operations: ['o().a', 'o().read()', 'o() instanceof v'],
    members: [['v.prototype', "'read'"]],
  },
  {
    code: 'export function V(a) { if (!(this instanceof V)) return new V(a); this.a = a; }',
    operations: ['v(N).a', 'o().a', 'v(N) instanceof v'],
  },
];

const FUNCTION_STATICS = [
  {
    code: 'V.limit = 1;\nV.readLimit = () => V.limit;',
    operations: ['v.limit', 'v.limit = N', 'v.readLimit()', 'ownKeys(v)', 'delete v.limit', "'limit' in v"],
    members: [['v', "'readLimit'"]],
  },
  {
    code: 'V.total = 0;\nV.add = function (a) { return (this.total += a); };',
    operations: ['v.add(N)', 'v.total', "Object.hasOwn(v, 'add')"],
    members: [['v', "'add'"]],
  },
  {
    code: "V[Symbol.for('mark')] = 'marked';\nV[Symbol.for('run')] = (a) => a + 1;",
    operations: ["v[Symbol.for('mark')]", "v[Symbol.for('run')](N)"],
    members: [['v', "Symbol.for('run')"]],
  },
  {
    code: "V[Symbol.for('nodejs.util.promisify.custom')] = async (a) => ['custom', a];",
    operations: ['promisify(v)(N)'],
  },
  {
    code: "Object.defineProperty(V, 'lazy', { get: () => 'read', configurable: true });",
    operations: ['v.lazy'],
    members: [['v', "'lazy'", 'get']],
  },
];

const INSTANCE_PARTS = [
  {
    code: 'double(a) { return a * 2; }',
    operations: ['o().double(N)', 'typeof o().double', 'o().double.length'],
    members: [['PROTOTYPE', "'double'"]],
  },
  {
    code: '#count = 0;\n#step(a) { return (this.#count += a); }\nbump(a) { return this.#step(a); }',
    operations: ['o().bump(N)'],
    members: [['PROTOTYPE', "'bump'"]],
  },
  {
    code: '#level = 1;\nget level() { return this.#level; }\nset level(a) { this.#level = a + 1; }',
    operations: ['o().level', 'o().level = N'],
    members: [
      ['PROTOTYPE', "'level'", 'get'],
      ['PROTOTYPE', "'level'", 'set'],
    ],
  },
  { code: "field = 'field';\narrow = () => this.field;", operations: ['o().field', 'o().arrow()'] },
  {
    code: "get [Symbol.toStringTag]() { return 'Settings'; }\nwipe() { return 'wiped'; }",
    operations: ['o().wipe()', 'Object.prototype.toString.call(o())'],
    members: [['PROTOTYPE', "'wipe'"]],
  },
  {
    code: '*[Symbol.iterator]() { yield 1; }',
    operations: ['[...o()]'],
    members: [['PROTOTYPE', 'Symbol.iterator']],
  },
  { code: 'async load(a) { return a; }', operations: ['o().load(N)'], members: [['PROTOTYPE', "'load'"]] },
];

const STATIC_PARTS = [
  {
    code: 'static limit = 1;\nstatic read() { return V.limit; }\nstatic raise() { return ++this.limit; }',
    operations: ['v.limit', 'v.limit = N', 'v.read()', 'v.raise()', 'ownKeys(v)'],
    members: [
      ['v', "'read'"],
      ['v', "'raise'"],
    ],
  },
  {
    code: 'static #one;\nstatic shared() { return (this.#one ??= new this(1)); }',
    operations: ['v.shared() === v.shared()', 'v.shared() instanceof v'],
    members: [['v', "'shared'"]],
  },
  {
    code: 'static #state = 0;\nstatic get state() { return this.#state; }\nstatic set state(a) { this.#state = a; }',
    operations: ['v.state', 'v.state = N'],
    members: [
      ['v', "'state'", 'get'],
      ['v', "'state'", 'set'],
    ],
  },
  {
    code: '#brand;\nstatic isOne(a) { return #brand in a; }',
    operations: ['v.isOne(o())', 'v.isOne({})'],
    members: [['v', "'isOne'"]],
  },
];

const NO_PARENT = {};
const PARENTS = [
  NO_PARENT,
  {
    before: "class V_base { static kind() { return this.name; } greet() { return 'hello'; } }",
    call: 'super();',
    name: 'V_base',
    operations: ['o().greet()'],
    statics: { operations: ['v.kind()'], members: [['v', "'kind'"]] },
    members: [['PROTOTYPE', "'greet'"]],
  },
];

const BUILT_IN_PARENTS = [
  {
    name: 'Map',
    call: "super([['a', a]]);",
    operations: ["o().get('a')", "o().set('b', N).size", 'o() instanceof Map'],
    members: [['PROTOTYPE', "'get'"]],
  },
  {
    name: 'Array',
    call: 'super();',
    operations: ['o().push(N)', 'o().length', 'Array.isArray(o())'],
    statics: { operations: ['v.of(N) instanceof v', 'o().map(String) instanceof v'] },
    members: [['PROTOTYPE', "'push'"]],
  },
  { name: 'Error', call: "super('planned');", operations: ['o().message', 'o() instanceof Error'] },
  {
    name: 'Promise',
    call: "super(typeof a === 'function' ? a : (resolve) => resolve(a));",
    operations: ['o().then((a) => a + N)', 'o() instanceof Promise'],
    statics: { operations: ['v.resolve(N)', 'v.resolve(N) instanceof v'], members: [['v', "'resolve'"]] },
  },
  {
    name: 'EventEmitter',
    call: 'super();',
    operations: ["o().on('a', () => {}).listenerCount('a')", "o().emit('a')", 'o() instanceof EventEmitter'],
    members: [['PROTOTYPE', "'emit'"]],
  },
];

const CONSTRUCTION = {
  operations: [
    ...[
      'new v(N).given',
      'new v(N).madeAs',
      'new v(N).isDirect',
      'o() instanceof v',
      'v(N)',
      'v.name',
      'v.length',
    ],
    'Object.getPrototypeOf(o()) === v.prototype',
    'new (class Sub extends v {})(N).madeAs',
    'new (class Sub extends v {})(N) instanceof v',
    'new (class Sub extends v { own() { return N; } })(1).own()',
  ],
};

function classSource(name, parent, parts) {
  const made = 'this.given = typeof a; this.madeAs = new.target.name;';
  const constructor = `constructor(a) { ${parent.call ?? ''} ${made} this.isDirect = new.target === ${name}; }`;
  const body = [constructor, ...gather(parts, 'code')].join('\n');
  return `class ${name} ${parent.name ? `extends ${parent.name} ` : ''}{\n${body}\n}`;
}

const withPrototypeAs = (holder, value) => ({
  ...value,
  members: value.members.map(([own, ...rest]) => [own === 'PROTOTYPE' ? holder : own, ...rest]),
});

const classOf = (parents) => (chance) => {
  const parent = chance.pick(parents);
  const parts = chance.some([...INSTANCE_PARTS, ...STATIC_PARTS]);
  const source = `${parent.before ?? ''}\nexport ${classSource('V', parent, parts)}`;
  return withPrototypeAs(
    'v.prototype',
    assemble(source, [CONSTRUCTION, parent, parent.statics ?? {}, ...parts]),
  );
};

const instanceOf = (parents) => (chance) => {
  const parent = chance.pick(parents);
  const parts = chance.some(INSTANCE_PARTS);
  const source = `${parent.before ?? ''}\n${classSource('V_class', parent, parts)}\nexport const V = new V_class(2);`;
  const own = { operations: ['v.given', 'v.constructor.name', 'ownKeys(v)'] };
  return withPrototypeAs('v', assemble(source, [own, parent, ...parts]));
};

const OBJECT_PARTS = [
  {
    code: 'total: 0, add(a) { return this.total + a; }',
    operations: ['v.add(N)', 'v.total', 'v.total = N'],
    members: [['v', "'add'"]],
  },
  {
    code: 'get level() { return V_level; }, set level(a) { V_level = a + 1; }',
    operations: ['v.level', 'v.level = N'],
    members: [
      ['v', "'level'", 'get'],
      ['v', "'level'", 'set'],
    ],
  },
  {
    code: 'get lazy() { return (a) => a + V_level; }',
    operations: ['v.lazy(N)'],
    members: [['v', "'lazy'", 'get']],
  },
  {
    code: 'nested: { run: (a) => -a, list: [1, 2] }',
    operations: ['v.nested.run(N)', 'v.nested.list'],
    members: [['v.nested', "'run'"]],
  },
  {
    code: "[Symbol.for('run')]: (a) => a",
    operations: ["v[Symbol.for('run')](N)"],
    members: [['v', "Symbol.for('run')"]],
  },
  {
    code: "[Symbol.toStringTag]: 'DataSet', wipe: () => 'wiped'",
    operations: ['v.wipe()', 'Object.prototype.toString.call(v)'],
    members: [['v', "'wipe'"]],
  },
];

const objectIn = (wrappers) => (chance) => {
  const parts = chance.some(OBJECT_PARTS);
  const literal = `{ ${gather(parts, 'code').join(', ')} }`;
  const source = `let V_level = 1;\nexport const V = ${chance.pick(wrappers).replace('LITERAL', literal)};`;
  return assemble(source, [{ operations: ['ownKeys(v)', 'Object.isFrozen(v)'] }, ...parts]);
};

const PROXIES = [
  'new Proxy(V_methods, {})',
  'new Proxy({}, { get: (own, key) => own[key] ?? V_methods[key] })',
  // A database client's model: its descriptors have no value, and what was once written hides the method for good.
  `new Proxy({}, {
  get: (own, key) => (V_written.has(key) ? own[key] : V_methods[key]),
  has: (own, key) => key in V_methods || key in own,
  ownKeys: () => Object.keys(V_methods),
  set: (own, key, value) => V_written.add(key) && Reflect.set(own, key, value),
  defineProperty: (own, key, how) => V_written.add(key) && Reflect.defineProperty(own, key, how),
  getOwnPropertyDescriptor: (own, key) => key in V_methods ? { enumerable: true, configurable: true, writable: true } : undefined,
})`,
  "new Proxy(function () {}, { apply: (own, self, [a]) => ['applied', a], get: (own, key) => own[key] ?? V_methods[key] })",
];

const BUILT_IN_VALUES = [
  ["new Map([['a', 1]])", "v.get('a')", 'v.size'],
  ['new Set([1])', 'v.has(1)', 'v.size'],
  ['new Date(5)', 'v.getTime()'],
  ['/a/g', "v.test('a')", 'v.source'],
  ['Promise.resolve(1)', 'v.then((a) => a + N)'],
  ["new RangeError('planned')", 'v.message', 'v instanceof RangeError'],
  ['[1, () => 2]', 'v.length', 'Array.isArray(v)'],
];

const PRIMITIVES = ['0', '-0', 'NaN', '7n', "''", "'text'", 'false', 'null', 'undefined', "Symbol.for('a')"];

const KINDS = {
  function(chance) {
    const parts = [chance.pick(FUNCTION_FORMS), ...chance.some(FUNCTION_STATICS)];
    return assemble(gather(parts, 'code').join('\n'), [CALLS, ...parts]);
  },
  class: classOf(PARENTS),
  'subclass of a built-in': classOf(BUILT_IN_PARENTS),
  instance: instanceOf(PARENTS),
  'instance of a subclass of a built-in': instanceOf(BUILT_IN_PARENTS),
  object: objectIn(['LITERAL', 'Object.create(LITERAL)', 'Object.setPrototypeOf(LITERAL, null)']),
  'locked object': objectIn(['freeze', 'seal', 'preventExtensions'].map((lock) => `Object.${lock}(LITERAL)`)),
  proxy: (chance) => ({
    source: `const V_written = new Set();\nconst V_methods = { find: (a) => ['found', a] };\nexport const V = ${chance.pick(PROXIES)};`,
    operations: ['v.find(N)', 'typeof v.find', 'v.other', 'v(N)'],
    members: [['v', "'find'"]],
  }),
  // As tsc writes them.
  enum(chance) {
    const member = chance.pick(["V[(V.Low = 0)] = 'Low';", "V.Low = 'low';"]);
    const helper = chance.pick(['', 'V.parse = (a) => V[a];']);
    return {
      source: `export var V;\n(function (V) { ${member} ${helper} })(V || (V = {}));`,
      operations: ['v.Low', 'v[0]', 'ownKeys(v)', ...(helper ? ["v.parse('Low')"] : [])],
      members: helper ? [['v', "'parse'"]] : [],
    };
  },
  'built-in value'(chance) {
    const [value, ...operations] = chance.pick(BUILT_IN_VALUES);
    return { source: `export const V = ${value};`, operations, members: [] };
  },
  primitive: (chance) => ({
    source: `export ${chance.pick(['const', 'let'])} V = ${chance.pick(PRIMITIVES)};`,
    operations: ['v', 'typeof v'],
    members: [],
  }),
};

module.exports = { KINDS };
