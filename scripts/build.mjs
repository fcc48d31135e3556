// Builds dist/: one bundle per entry point, the type declarations and the licences of what is bundled.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, readdirSync, renameSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join, relative } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

const root = fileURLToPath(new URL('..', import.meta.url));
const require = createRequire(import.meta.url);
const manifest = require('../package.json');

// Jest transforms a linked copy of the package as if it were the user's code.
const BANNER = '// liveseam-ignore\n';

const common = {
  absWorkingDir: root,
  bundle: true,
  write: false,
  metafile: true,
  target: 'node20',
  legalComments: 'none',
  define: { LIVESEAM_VERSION: JSON.stringify(manifest.version) },
  external: [...Object.keys({ ...manifest.dependencies, ...manifest.peerDependencies }), './liveseam-*'],
};
const forNode = { ...common, platform: 'node', format: 'cjs' };
const forBrowser = { ...common, platform: 'browser', format: 'esm', target: 'es2022' };

const bundles = {
  'liveseam-core.js': { ...forNode, entry: 'runtime/src/entries/node.ts' },
  'liveseam-babel.js': { ...forNode, entry: 'babel-plugin/src/index.ts' },
  'liveseam-compiler.js': { ...forNode, entry: 'node-loader/src/compiler/index.ts' },
};

function write(name, text) {
  const file = join(root, 'dist', name);
  mkdirSync(dirname(file), { recursive: true });
  // Renamed into place, so that a test run beside a build never reads half a file.
  writeFileSync(`${file}.${process.pid}`, text);
  renameSync(`${file}.${process.pid}`, file);
}

for (const [name, { entry, ...options }] of Object.entries(bundles)) {
  if (!existsSync(join(root, 'packages', entry))) continue;
  const result = await build({ ...options, entryPoints: [`packages/${entry}`] });
  write(name, BANNER + result.outputFiles[0].text);
}
