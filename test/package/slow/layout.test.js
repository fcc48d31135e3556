// `npm run lint` must fail on each kind of fault in the layout, so this gives it a copy with one of each.
const { cpSync, readFileSync, readdirSync } = require('node:fs');
const { join } = require('node:path');
const { ROOT, createProject, linkPackages } = require('../../support');

const FAULTS = {
  'no-circle': ['runtime/src/mocks/mock.ts', "import type {} from './registry';"],
  'only-lower-layers': ['runtime/src/support/values.ts', "import '../modules/changes';"],
  'only-entry-points': ['host-jest/src/runtime/tables.ts', "import '@liveseam/runtime/src/mocks/registry';"],
  'packages-meet-by-name': [
    'host-jest/src/runtime/loader.ts',
    "import '../../../runtime/src/mocks/registry';",
  ],
  'only-declared-and-lower-packages': ['host-node/src/messages.ts', "import '@liveseam/host-jest/runtime';"],
  'only-declared-dependencies': ['compiler/src/compile.ts', "import 'picomatch';"],
  'no-node-in-the-core': ['runtime/src/support/errors.ts', "import 'node:fs';"],
};

test('the check of imports names each fault, and nothing else', async () => {
  const project = createProject();
  const workspaces = readdirSync(join(ROOT, 'packages'));
  for (const path of ['packages', 'scripts', '.dependency-cruiser.mjs'])
    cpSync(join(ROOT, path), project.path(path), { recursive: true });
  linkPackages(
    project.root,
    Object.fromEntries(workspaces.map((name) => [`@liveseam/${name}`, project.path('packages', name)])),
  );
  for (const [file, line] of Object.values(FAULTS))
    project.write({ [`packages/${file}`]: `${line}\n${readFileSync(join(ROOT, 'packages', file), 'utf8')}` });

  const { status, stdout } = await project.node([project.bin('dependency-cruiser', 'depcruise'), 'packages']);
  expect(status).toBeGreaterThan(0);
  expect([...new Set(stdout.match(/(?<=error )[\w-]+(?=:)/g))].sort()).toEqual(Object.keys(FAULTS).sort());
});
