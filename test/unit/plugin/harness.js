// Compiles a source with the plugin's TypeScript sources, and runs the output against a runtime that only records.
//
//   const { events } = await run(`import './a.js'; log('body');`);   // ['load ./a.js', 'body']
//
// Every module exists, and its export `name` is a function that returns 'real name'. The source has the globals `log`,
// and `patch('./a.js', 'name', value)`, whose first argument is 'self' for the file's own names.
const babel = require('@babel/core');
const toCommonJs = require('@babel/plugin-transform-modules-commonjs').default;
const { sourceAt } = require('../support/source');

const plugin = sourceAt('babel-plugin/src/index.ts')().default;
const AsyncFunction = (async () => {}).constructor;
const SETTINGS = { configFile: false, babelrc: false, browserslistConfigFile: false, highlightCode: false };
const transform = (source, options) => babel.transformSync(source, { ...SETTINGS, ...options });

/** The three ways in which an ES module can meet the plugin. */
const FORMS = ['native', 'converted in the same pass', 'converted before'];

/** `form` is one of `FORMS`, or 'script' for a source that is written as CommonJS. */
function compile(source, { form = 'native', caller = 'liveseam/register', options = {}, plugins = [] } = {}) {
  const isNative = form === 'native';
  const inSamePass = form === 'converted in the same pass';
  const given = form === 'converted before' ? transform(source, { plugins: [toCommonJs] }).code : source;
  const { code, metadata } = transform(given, {
    filename: 'file.js',
    envName: 'test',
    sourceType: isNative || inSamePass ? 'module' : 'script',
    caller: { name: caller, format: isNative ? 'module' : 'commonjs', supportsStaticESM: isNative },
    plugins: [[plugin, options], ...plugins, ...(inSamePass ? [toCommonJs] : [])],
  });
  return { code, outline: metadata.liveseam };
}

/** A Babel plugin that replaces the syntax which the body of a function cannot have. */
const withoutModuleSyntax = ({ types }) => ({
  visitor: {
    MetaProperty: (path) => void path.replaceWith(types.objectExpression([])),
    Import: (path) => void path.replaceWith(types.identifier('importModule')),
  },
});

function createRecorder() {
  const record = { events: [], watched: [], reexports: {}, internals: {} };
  const modules = new Map();
  const patches = new Map();
  const declared = [];
  const log = (event) => (record.events.push(event), event);
  const patch = (specifier, name, value) => patches.set(`${specifier} ${name}`, value);
  const patched = (specifier, name, real) => patches.get(`${specifier} ${name}`) ?? real;
  const reader = (read) => ({ read, callee: read });
  const link = (_, specifier, exports) => ({ specifier, exports });

  function produce(specifier, factory) {
    log(`mock ${specifier}`);
    modules.set(specifier, { __esModule: true, ...factory() });
  }

  function load(specifier) {
    if (specifier === 'liveseam/runtime') return runtime;
    if (specifier === 'liveseam/self') return {};
    if (specifier === 'liveseam') return { mock: (path) => log(`mock ${path} in place`) };
    if (!modules.has(specifier)) {
      log(`load ${specifier}`);
      const get = (_, name) => (name === 'then' ? undefined : () => `real ${name}`);
      modules.set(specifier, new Proxy({}, { get }));
    }
    return modules.get(specifier);
  }

  const startEffects = (_file, _step, loads) => loads.map(({ start }) => start?.());
  const runtime = {
    __esModule: true,
    enter: (info) => ((record.info = info), { self: link(null, 'self') }),
    link,
    reexport(_, named, stars) {
      for (const [exported, from, name] of named) record.reexports[exported] = [from.specifier, name];
      for (const from of stars) record.reexports['*'] = [from.specifier];
    },
    lookup: ({ specifier }, name) => reader((real) => patched(specifier, name, real)),
    member({ specifier }, name, read, called = []) {
      const entry = (real, key) => [key, patched(specifier, key, real[key])];
      const show = (real) => Object.fromEntries([...read, ...called].map((key) => entry(real, key)));
      return reader((real) => (name === null ? show(real) : patched(specifier, name, real)));
    },
    copied: (_, variable, [name = variable]) => reader((real) => patched('self', name, real)),
    internal: (_, name) => ({
      ...reader((real) => patched('self', name, real)),
      wrote: (result, value) => ((record.internals[name] = value), result),
    }),
    exported: (_, exports) => (record.announced = exports),
    unpatched: (exports) => exports,
    at: { ready: (lookup) => lookup },
    ready: 'ready',
    orEarly: (lookup) => lookup ?? reader((real) => real),
    wrapRequire: (_, require) => require,
    requireLink: (file, require, [specifier]) => link(file, specifier, require(specifier)),
    snapshot: ({ exports }) => exports,
    request: (_, specifier) => (log(`request ${specifier}`), { specifier }),
    imported: (_, loading) => loading,
    hoist: (_file, _line, step) => ({
      mock: (specifier, factory) => declared.push({ specifier, factory, step }),
      hoisted: (callback) => callback(),
    }),
    settle(_, step) {
      const due = declared.filter((each) => each.step <= step && !modules.has(each.specifier));
      for (const { specifier, factory } of due) produce(specifier, factory);
    },
    importFirst: (...args) => Promise.all(startEffects(...args)),
    requireFirst: startEffects,
    load: async (to, _, start) => Object.assign(to, { exports: await start() }),
    warnOfLateCode: (_, path) => log(`late ${path}`),
    watch(_file, _line, text, root, keys) {
      const read = () => keys.reduce((value, key) => value[key], root);
      const before = read();
      return () => record.watched.push([text, before, read()]);
    },
  };
  return { record, load, log, patch };
}

/** Takes the settings of `compile`. Gives the record of the run, and the file's exports. */
async function run(source, settings = {}) {
  const { code } = compile(source, settings);
  const isNative = (settings.form ?? 'native') === 'native';
  const body = isNative ? transform(code, { plugins: [withoutModuleSyntax, toCommonJs] }).code : code;
  const { record, load, log, patch } = createRecorder();
  const module = { exports: {} };
  const importModule = async (specifier) => load(specifier);
  const scope = { module, exports: module.exports, __filename: '', require: load, importModule, log, patch };
  await new AsyncFunction(...Object.keys(scope), body)(...Object.values(scope));
  return { ...record, exports: module.exports };
}

module.exports = { FORMS, compile, run };
