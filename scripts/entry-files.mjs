// The small files that package.json points at. Each leads to the one runtime of its realm.

const namesIn = (source, pattern) => [...new Set([...source.matchAll(pattern)].map((match) => match[1]))];

/** What `liveseam` and `liveseam/runtime` export. */
export function exportedNames(read) {
  const contract = read('packages/protocol/src/contract.ts').split('interface JestContract')[1];
  return {
    api: namesIn(read('packages/runtime/src/support/public-types.ts'), /declare function (\w+)/g),
    runtime: namesIn(contract, /^ {2}(\w+)[(:]/gm),
  };
}

/** The expression that picks the runtime's bundle: the first whose condition holds, with "true" tried last. */
function chooseRuntime(runtimes) {
  const [fallback] = runtimes.filter(({ startsWhen }) => startsWhen === 'true');
  return runtimes
    .filter((runtime) => runtime !== fallback)
    .reduceRight(
      (otherwise, { name, startsWhen }) => `${startsWhen} ? require('./${name}') : ${otherwise}`,
      `require('./${fallback.name}')`,
    );
}

/** TypeScript before 5.2 has no `Disposable`, and before 5.0 no `const` type parameter. */
const forOlderTypeScript = (types) =>
  types
    .replace(/^.*lib="esnext.disposable".*/m, 'interface Disposable {}')
    .replace(/^ +const (?=\w+ extends)/gm, '');

/** `runtimes` are the bundles that have `startsWhen`. */
export function entryFiles(read, version, runtimes) {
  const types = read('packages/runtime/src/support/public-types.ts').replace(
    /^\/\/ .*\n|^\/\* eslint.*\n/gm,
    '',
  );
  const exported = exportedNames(read);
  const realm = `globalThis[Symbol.for(${JSON.stringify(`liveseam@${version}`)})]`;

  const entry = (name, part, names) => ({
    [`${name}.js`]:
      `const { ${part} } = ${realm} ?? (${chooseRuntime(runtimes)}).realm;\n` +
      names.map((each) => `exports.${each} = ${part}.${each};\n`).join(''),
    [`${name}.mjs`]: `import ${part} from './${name}.js';\nexport const { ${names.join(', ')} } = ${part};\n`,
    // Under liveseam/register the runtime is loaded already, and importing CommonJS would cost a lexer, or fail
    // beside a `registerHooks` loader on some versions of Node. A hooks thread has no runtime until another loader's
    // file, which we compile too, asks for one.
    [`${name}.registered.mjs`]:
      `export const { ${names.join(', ')} } = ${realm}?.${part} ??\n` +
      `  process.getBuiltinModule('node:module').createRequire(import.meta.url)('./${name}.js');\n`,
    [`${name}.browser.mjs`]: `import { realm } from './liveseam-core.browser.mjs';\nexport const { ${names.join(', ')} } = realm.${part};\n`,
  });
  // With `automock: true`, Jest takes these in place of an automock of the runtime itself.
  const unmocked = (name) => [
    `__mocks__/${name}`,
    `module.exports = require('@jest/globals').jest.requireActual('../${name}');\n`,
  ];

  const optionTypes = read('packages/protocol/src/options.ts');
  const options = optionTypes.match(/export type Pattern[^]*?\n}\n/)[0];
  // Each entry point calls its own type `Options`, and that of a plugin has more members.
  const extend = (base, name) =>
    base.replace(/}\n$/, optionTypes.match(new RegExp(`extends ${name} {\\n([^]*?\\n}\\n)`))[1]);
  const pluginOptions = extend(options, 'Options');
  const viteOptions = extend(pluginOptions, 'PluginOptions');
  return {
    ...entry('index', 'api', exported.api),
    ...entry('liveseam-runtime', 'runtime', exported.runtime),
    ...Object.fromEntries(
      ['index.js', 'liveseam-runtime.js', ...runtimes.map(({ name }) => name)].map(unmocked),
    ),
    'cli.js': "#!/usr/bin/env node\nrequire('./liveseam-cli.js');\n",
    'babel.js': "module.exports = require('./liveseam-babel.js').default;\n",

    'index.d.ts': `${types}\nexport {};\n`,
    'index.before-5.2.d.ts': `${forOlderTypeScript(types)}\nexport {};\n`,
    'index.d.mts': "export * from './index.js';\n",
    'babel.d.ts':
      `declare namespace liveseam {\n${pluginOptions}}\n` +
      'declare function liveseam(api: object, options: liveseam.Options, root: string): object;\nexport = liveseam;\n',
    'jest.mjs': "import jest from './jest.js';\nexport const { withLiveseam } = jest;\n",
    // Jest's own Config type would make these types depend on one installed copy of Jest.
    'jest.d.ts':
      `${options}\n/** The config, in which Liveseam runs after each transformer. It may be an object, a promise or a function. */\n` +
      'export declare function withLiveseam<Config extends object = {}>(config?: Config, options?: Options): Config;\n',
    'jest.d.mts': "export * from './jest.js';\n",
    'vite.d.mts':
      // Vite's own Plugin type would make these types depend on one installed copy of Vite.
      `${viteOptions}\nexport declare function liveseam(options?: Options): { name: string };\nexport default liveseam;\n`,
    'vite.js': "module.exports = require('./vite.mjs').default;\nmodule.exports.liveseam = module.exports;\n",
    'vite.d.ts':
      `declare namespace liveseam {\n${viteOptions}export function liveseam(options?: Options): { name: string };\n}\n` +
      'declare function liveseam(options?: liveseam.Options): { name: string };\nexport = liveseam;\n',
    'register.js': "require('./register.mjs');\n",
    'register.d.ts': 'export {};\n',
    'register.d.mts': 'export {};\n',
    'liveseam-runtime.d.ts': 'export {};\n',
    'liveseam-runtime.d.mts': 'export {};\n',
  };
}
