// What a bundler puts in a page for Liveseam, without the spy library.
import { gzipSync } from 'node:zlib';
import { build } from 'esbuild';
import { createProject } from './measure.mjs';

export async function browserSize() {
  const { root } = createProject({
    'page.js': "export * from 'liveseam';\nexport * from 'liveseam/runtime';",
  });
  const { outputFiles } = await build({
    absWorkingDir: root,
    entryPoints: ['page.js'],
    external: ['*spies.browser.mjs'],
    bundle: true,
    minify: true,
    format: 'esm',
    write: false,
  });
  const size = gzipSync(outputFiles[0].contents, { level: 9 }).length / 1000;
  console.log(`minified and gzipped: ${size.toFixed(1)} kB`);
}
