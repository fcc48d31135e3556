// Reads the workspaces' manifests. Besides the usual fields, one may have `bundles`: the files of dist/ that are
// built from it, by name.
//
//   entry        The workspace's entry point that the bundle starts from. A bundle that loads this entry point
//                loads this file, and holds no copy of it.
//   startsWhen   For a host's runtime in Node: a JavaScript condition under which `liveseam` starts this one.
//   runsBesideTests
//                It runs in the tests' own realm, so it must not use the built-ins that they may have stubbed.
//   alias        Packages to replace by files of the workspace.
//
// The name gives the format: `.js` is CommonJS, `.mjs` an ES module, and `.browser.mjs` one for browsers.
import { existsSync, readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const root = fileURLToPath(new URL('..', import.meta.url));

/** A file of the checkout, whatever line endings Git or an editor gave it. */
export const read = (path) => readFileSync(join(root, path), 'utf8').replaceAll('\r\n', '\n');

export const workspaces = readdirSync(join(root, 'packages'))
  .map((name) => `packages/${name}`)
  .filter((folder) => existsSync(join(root, folder, 'package.json')))
  .map((folder) => ({ folder, ...JSON.parse(read(`${folder}/package.json`)) }));

export const bundles = workspaces.flatMap(({ folder, name: workspace, exports, bundles: own = {} }) =>
  Object.entries(own).map(([name, { entry, startsWhen, runsBesideTests, alias = {} }]) => ({
    name,
    startsWhen,
    runsBesideTests,
    specifier: workspace + entry.slice(1),
    file: join(root, folder, exports[entry]),
    isForBrowser: name.endsWith('.browser.mjs'),
    alias: Object.fromEntries(Object.entries(alias).map(([from, to]) => [from, join(root, folder, to)])),
  })),
);
