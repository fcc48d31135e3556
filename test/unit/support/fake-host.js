// A host whose modules are functions in memory. The tests play the part of compiled code, through `File`.
//
//   const world = createWorld({ '/db.js': () => ({ query: () => 'real' }) });
//   const test = world.open('/a.test.js');
//   const db = test.require('./db.js');
//   test.api.mock('./db.js', () => ({ query: () => 'fake' }));
//   db.read('query')(); // 'fake'
const { AsyncLocalStorage } = require('node:async_hooks');
const { posix } = require('node:path');
const { BUILD, sourceAt } = require('./source');

const loadCore = sourceAt('runtime/src/index.ts');

/** A module that loads others. `body` gets its `File`, and gives its exports. */
const loading = (paths, body) => Object.assign(body, { paths });

class File {
  constructor(world, info) {
    this.world = world;
    this.runtime = world.runtime;
    this.importer = this.runtime.enter({ build: BUILD, ...info });
  }

  /** The API, as a lookup in this file gives it. */
  get api() {
    return this.runtime.lookup(this.runtime.required(this.importer, 'liveseam', {}), null).read({});
  }

  /** A call of `mock` or `unmock` at the top level. */
  hoist(step = 0) {
    return this.runtime.hoist(this.importer, 1, step);
  }

  settle(step = 0) {
    return this.runtime.settle(this.importer, step);
  }

  /** `read` asks one lookup for each name, as a place in compiled code does. */
  readerOf(link) {
    const lookups = new Map();
    const read = (name) => {
      if (!lookups.has(name)) lookups.set(name, this.runtime.lookup(link, name));
      return lookups.get(name).read(name === null ? link.exports : link.exports[name]);
    };
    return { link, read };
  }

  require(path) {
    const require = this.runtime.wrapRequire(this.importer, this.importer.require);
    return this.readerOf(this.runtime.requireLink(this.importer, require, [path]));
  }

  async import(path) {
    const { context, file } = this.importer;
    const start = async () =>
      (await this.world.importIn(context, this.world.resolve(path, { file }), false)).exports;
    return this.readerOf(await this.runtime.load(this.runtime.link(this.importer, path), [], start));
  }

  /** A read of one of the module's own exports. */
  own(name, value) {
    return this.runtime.lookup(this.importer.self, name).read(value);
  }
}

/** Modules whose name ends in .mjs are ES modules. `roles` overrides parts of the host. */
function createWorld(modules, roles = {}) {
  const core = loadCore();
  const instances = new Map();
  const namespaces = new WeakSet();
  const isEsModule = (id) => id.endsWith('.mjs');
  const world = { core, ran: [], warnings: [], refreshed: [], atFileEnd: [], atRestore: [], env: {} };

  world.resolve = (path, { file }) => {
    const id = posix.resolve(posix.dirname(file), path);
    if (!(id in modules)) throw new Error(`Cannot find module '${path}'`);
    return id;
  };

  const infoFor = (file, context, exports) =>
    isEsModule(file)
      ? { file, context, self: exports }
      : {
          file,
          context,
          module: { exports },
          require: (path) => instanceIn(core.rootContext, world.resolve(path, { file })),
        };

  function instanceIn(context, id) {
    const owner = core.planCopies(context, id);
    const key = `${owner.serial} ${id}`;
    if (!instances.has(key)) {
      const exports = isEsModule(id) ? Object.create(null) : {};
      if (isEsModule(id)) namespaces.add(exports);
      instances.set(key, exports);
      world.ran.push(id);
      Object.assign(exports, modules[id](new File(world, infoFor(id, owner, exports))));
    }
    return instances.get(key);
  }

  world.importIn = async (context, id, real) => {
    const mock = real ? undefined : core.mockFor(id, context);
    return { exports: mock ? core.importStandIn(mock, id) : instanceIn(context, id) };
  };

  const host = {
    copies: core.copies,
    resolver: {
      identifies: { by: 'path' },
      resolve: world.resolve,
      pairsByUrl: false,
      urlOf: () => undefined,
      checkVirtual() {},
      checkSameModule() {},
      manualMockOf: (id) => [`/__mocks__${id}`].find((manual) => manual in modules),
      neighbours: () => Object.keys(modules).map((id) => `.${id}`),
    },
    loader: {
      checksImportedNames: true,
      heedsEsModuleFlag: false,
      place: ({ file, context, test = false }) => ({ file, context, isTestFile: () => test }),
      refresh: (id) => world.refreshed.push(id),
      kindFor: (id) => (isEsModule(id) ? 'import' : 'require'),
      checkFresh() {},
      importIn: world.importIn,
      requireIn: (context, id) => instanceIn(context, id),
      requireReal: (id) => instanceIn(core.rootContext, id),
      beforeImport: () => undefined,
      duringImport() {},
    },
    inspector: {
      answersAtOnce: true,
      explore: () => undefined,
      explorePaths: () => undefined,
      exportsOf: () => undefined,
      outlineOf: (id) =>
        modules[id] && {
          format: isEsModule(id) ? 'module' : 'commonjs',
          dependencies: (modules[id].paths ?? []).map((specifier) => ({
            specifier,
            kind: 'require',
            eager: true,
          })),
          computed: false,
          hoisted: [],
          exportsAnything: true,
          ...modules[id].outline,
        },
      mayBeThenable: () => false,
    },
    runner: {
      mockTools: {
        createFn: () => (implementation) => jest.fn(implementation),
        spyOn(object, key) {
          const real = object[key];
          world.atRestore.push(() => (object[key] = real));
        },
      },
      follow() {},
      isInUnreportedBlock: () => false,
      onFileEnd: (callback) => world.atFileEnd.push(callback),
    },
    setUp: { obstacle: () => undefined, remedy: () => 'Switch it on.', overlookedFile: () => undefined },
    system: {
      builtinsAt: () => [],
      showToPackages: () => () => {},
      isNamespace: (value) => namespaces.has(value),
      flowStorage: () => new AsyncLocalStorage(),
      env: (name) => world.env[name],
      isImportedAsItIs: () => false,
      isEnvironment: (object) => object === process.env,
      warn: (message) => world.warnings.push(message),
      failIfStalled: (promise) => promise,
    },
  };
  world.coordinator = { ...core.coordinator, ...core.testFiles, ...core.routing };
  for (const [role, parts] of Object.entries(roles)) Object.assign(host[role], parts);
  Object.assign(world, core.startRuntime(host));

  /** Starts a test file. With `sharesProcess` it gets a context of its own, as under Mocha. */
  world.open = (file, { sharesProcess = false, context = core.rootContext } = {}) => {
    if (sharesProcess) context = core.testFiles.openFile(file);
    return new File(world, { ...infoFor(file, context, {}), test: true });
  };
  return world;
}

module.exports = { createWorld, loading };
