// Builds dist/: the workspaces' bundles, the entry points that lead to them, the types and the bundled licences.
import { createHash } from 'node:crypto';
import { mkdirSync, readdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join, sep } from 'node:path';
import { build } from 'esbuild';
import { entryFiles, exportedNames } from './entry-files.mjs';
import { keepBuiltIns } from './keep-built-ins.mjs';
import { bundles, read, root, workspaces } from './workspaces.mjs';

const manifest = JSON.parse(read('package.json'));
const filesIn = (folder) =>
  readdirSync(join(root, folder), { recursive: true }).map((name) => name.replaceAll(sep, '/'));

// Jest transforms a linked copy of the package as if it were the user's code.
const BANNER = '// liveseam-ignore\n';

// For loading another bundle only when it is needed.
const WITH_REQUIRE =
  "const require = process.getBuiltinModule('node:module').createRequire(import.meta.url);";

function buildId() {
  const hash = createHash('sha256');
  const sources = workspaces.flatMap(({ folder }) =>
    filesIn(`${folder}/src`).map((name) => `${folder}/src/${name}`),
  );
  for (const file of sources.filter((name) => name.endsWith('.ts')).sort()) hash.update(read(file));
  return `${manifest.version}+build-${hash.digest('hex').slice(0, 12)}`;
}

const define = {
  LIVESEAM_VERSION: JSON.stringify(manifest.version),
  LIVESEAM_BUILD: JSON.stringify(buildId()),
  LIVESEAM_EXPORTS: JSON.stringify(exportedNames(read)),
};

/** Turns the name of an entry point that has a bundle of its own into that bundle's path. */
const bundlesApart = ({ isForBrowser }) => ({
  name: 'bundles-apart',
  setup: (builder) =>
    builder.onResolve({ filter: /^@liveseam\// }, ({ path }) => {
      const other = bundles.find((each) => each.specifier === path && each.isForBrowser === isForBrowser);
      return other && { path: `./${other.name}`, external: true };
    }),
});

function formatOf({ name, isForBrowser }) {
  if (isForBrowser) return { platform: 'browser', format: 'esm', target: 'es2022' };
  // A library's ES modules, where it has them, let esbuild leave out what we do not use.
  const node = { platform: 'node', target: 'node20.19', mainFields: ['module', 'main'] };
  if (name.endsWith('.mjs')) return { ...node, format: 'esm', banner: { js: WITH_REQUIRE } };
  return { ...node, format: 'cjs' };
}

const buildBundle = (bundle) =>
  build({
    ...formatOf(bundle),
    absWorkingDir: root,
    entryPoints: [bundle.file],
    bundle: true,
    write: false,
    metafile: true,
    legalComments: 'none',
    supported: { 'optional-chain': !bundle.runsBesideTests },
    define,
    alias: bundle.alias,
    plugins: [bundlesApart(bundle)],
    external: [...Object.keys({ ...manifest.dependencies, ...manifest.peerDependencies }), '@jest/globals'],
  });

/** One character beyond Latin-1, even in a comment, has V8 decode the whole file slowly and keep it at twice the size. */
const asAscii = (code) =>
  code.replace(/[\u0080-\uffff]/g, (each) => `\\u${each.charCodeAt(0).toString(16).padStart(4, '0')}`);

function write(name, text) {
  const file = join(root, 'dist', name);
  mkdirSync(dirname(file), { recursive: true });
  // Renamed into place, so that a test run beside a build never reads half a file.
  if (text.startsWith('#!')) writeFileSync(`${file}.${process.pid}`, text, { mode: 0o755 });
  else writeFileSync(`${file}.${process.pid}`, /\.m?js$/.test(name) ? BANNER + text : text);
  renameSync(`${file}.${process.pid}`, file);
}

function licenceOf(folder) {
  const { name, version } = JSON.parse(read(`${folder}/package.json`));
  const file = readdirSync(join(root, folder)).find((each) => /^licen[cs]e/i.test(each));
  return `${name} ${version}\n\n${read(`${folder}/${file}`)}`;
}

const runtimes = bundles.filter(({ startsWhen }) => startsWhen);
const outputs = entryFiles(read, manifest.version, runtimes);
const bundledPackages = new Set();
for (const bundle of bundles) {
  const { outputFiles, metafile } = await buildBundle(bundle);
  const { text } = outputFiles[0];
  outputs[bundle.name] = bundle.runsBesideTests
    ? asAscii(keepBuiltIns(text, bundle.name.endsWith('.mjs')))
    : text;
  for (const input of Object.keys(metafile.inputs)) {
    const folder = /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(input)?.[0];
    if (folder) bundledPackages.add(folder);
  }
}
outputs['THIRD-PARTY-LICENSES.txt'] = [...bundledPackages].sort().map(licenceOf).join('\n\n');

for (const [name, text] of Object.entries(outputs)) write(name, text);
// A bundle that no longer exists would otherwise be packed.
for (const name of filesIn('dist'))
  if (/\.m?[jt]s$/.test(name) && !(name in outputs)) rmSync(join(root, 'dist', name));
