// Builds dist/: the bundles, the entry points that lead to them, the types and the bundled licences.
import { createHash } from 'node:crypto';
import { mkdirSync, readFileSync, readdirSync, renameSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { entryFiles, exportedNames } from './entry-files.mjs';

const root = fileURLToPath(new URL('..', import.meta.url));
const read = (path) => readFileSync(join(root, path), 'utf8');
const manifest = JSON.parse(read('package.json'));

// Jest transforms a linked copy of the package as if it were the user's code.
const BANNER = '// liveseam-ignore\n';

/** What the compile cache is keyed by, so that it never serves the output of another build. */
function buildId() {
  const hash = createHash('sha256').update(manifest.version);
  const sources = readdirSync(join(root, 'packages'), { recursive: true }).filter((name) =>
    /\bsrc\b.*\.ts$/.test(name),
  );
  for (const name of sources.sort()) hash.update(read(`packages/${name}`));
  return `build-${hash.digest('hex').slice(0, 12)}`;
}

const common = {
  absWorkingDir: root,
  bundle: true,
  write: false,
  metafile: true,
  target: 'node20.19',
  legalComments: 'none',
  define: {
    LIVESEAM_VERSION: JSON.stringify(manifest.version),
    LIVESEAM_BUILD: JSON.stringify(buildId()),
    LIVESEAM_EXPORTS: JSON.stringify(exportedNames(read)),
  },
  alias: { 'jest-util': './packages/runtime/src/hosts/jest-util.ts' },
  external: [
    ...Object.keys({ ...manifest.dependencies, ...manifest.peerDependencies }),
    '@jest/globals',
    './liveseam-*',
  ],
};
const commonJs = { ...common, platform: 'node', format: 'cjs' };
const esModule = { ...common, platform: 'node', format: 'esm' };
const browser = { ...common, platform: 'browser', format: 'esm', target: 'es2022' };

const spiesApart = {
  name: 'spies-apart',
  setup: (builder) =>
    builder.onResolve({ filter: /\/spy-library$/ }, () => ({
      path: './liveseam-spies.browser.mjs',
      external: true,
    })),
};
const browserRuntime = { ...browser, plugins: [spiesApart] };
// The file filter requires picomatch only when it meets a glob.
const withRequire = {
  js: "const require = process.getBuiltinModule('node:module').createRequire(import.meta.url);",
};

// In Jest's sandbox, each read of a global is a call into Node.
const withLocalGlobals = {
  js: "'use strict';\nconst { Array, Map, Object, Reflect, Set, Symbol, WeakMap, WeakSet } = globalThis;",
};

const bundles = {
  'liveseam-core.js': { ...commonJs, banner: withLocalGlobals, entry: 'runtime/src/entries/node.ts' },
  'liveseam-spies.js': { ...commonJs, entry: 'runtime/src/hosts/spy-library.ts' },
  'liveseam-babel.js': { ...commonJs, entry: 'babel-plugin/src/index.ts' },
  'liveseam-compiler.js': { ...commonJs, entry: 'node-loader/src/compiler/index.ts' },
  'liveseam-hooks.mjs': { ...esModule, entry: 'node-loader/src/hooks-thread.ts' },
  'register.mjs': { ...esModule, entry: 'node-loader/src/register.ts' },
  'vite.mjs': { ...esModule, banner: withRequire, entry: 'vite-plugin/src/index.ts' },
  'liveseam-vitest.js': { ...commonJs, entry: 'runtime/src/entries/vite-node.ts' },
  'liveseam-vitest.browser.mjs': { ...browserRuntime, entry: 'runtime/src/entries/vite-browser.ts' },
  'liveseam-core.browser.mjs': { ...browserRuntime, entry: 'runtime/src/entries/browser.ts' },
  'liveseam-spies.browser.mjs': { ...browser, entry: 'runtime/src/hosts/spy-library.ts' },
};

function write(name, text) {
  const file = join(root, 'dist', name);
  mkdirSync(dirname(file), { recursive: true });
  // Renamed into place, so that a test run beside a build never reads half a file.
  writeFileSync(`${file}.${process.pid}`, /\.m?js$/.test(name) ? BANNER + text : text);
  renameSync(`${file}.${process.pid}`, file);
}

function licenceOf(folder) {
  const { name, version } = JSON.parse(read(`${folder}/package.json`));
  const file = readdirSync(join(root, folder)).find((each) => /^licen[cs]e/i.test(each));
  return `${name} ${version}\n\n${read(`${folder}/${file}`)}`;
}

const bundledPackages = new Set();
for (const [name, { entry, ...options }] of Object.entries(bundles)) {
  const { outputFiles, metafile } = await build({ ...options, entryPoints: [`packages/${entry}`] });
  write(name, outputFiles[0].text);
  for (const input of Object.keys(metafile.inputs)) {
    const folder = /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(input)?.[0];
    if (folder) bundledPackages.add(folder);
  }
}
for (const [name, text] of Object.entries(entryFiles(read, manifest.version))) write(name, text);
write('THIRD-PARTY-LICENSES.txt', [...bundledPackages].sort().map(licenceOf).join('\n\n'));
