// Tells from the script that Node was started with which tool runs the tests, and so what the user must add.
import { pathOf, projectFileBehind } from '@liveseam/node-system';
import type { SetUp } from '@liveseam/runtime';
import { compiler } from './compiler';
import { connectedHooks, REGISTER } from './connection';

const THROUGH_VARIABLE = 'Run it with NODE_OPTIONS=--import=liveseam/register.';

/** By the package that holds the script. */
const REMEDIES: [packages: RegExp, remedy: string][] = [
  [/^(vitest|tinypool)$/, `In the Vite config, add plugins: [liveseam()], from "liveseam/vite".`],
  [/^(mocha|workerpool)$/, `In Mocha's config, add "node-option": ["import=liveseam/register"].`],
  [/^ava$/, `In AVA's config, add nodeArguments: ['--import=liveseam/register'].`],
  [/^jasmine$/, `Jasmine needs Node's module hooks. ${THROUGH_VARIABLE}`],
  [/^playwright(-core)?$/, `Playwright Test needs Node's module hooks. ${THROUGH_VARIABLE}`],
];

const LEFT_OUT = `Check the "include" and "exclude" options, for a liveseam-ignore comment, that NODE_ENV is not "production", and that the file loads after liveseam/register.`;

const BELOW_REQUIRE = 'If an ES module above it is loaded with require(), use import(), or a later Node.';

function runningPackage(): string {
  const script = (process.argv[1] ?? '').replaceAll('\\', '/');
  return /.*\/node_modules\/(?:\.bin\/_?)?((?:@[^/]+\/)?[^/]+)/.exec(script)?.[1] ?? '';
}

function remedy(): string {
  const running = runningPackage();
  const known = REMEDIES.find(([packages]) => packages.test(running));
  // Vitest runs modules itself, past Node's hooks.
  if (connectedHooks() && known !== REMEDIES[0]) return connectedHooks()!.seesRequire ? LEFT_OUT : `${LEFT_OUT} ${BELOW_REQUIRE}`;
  if (process.env.TAP_CHILD_ID !== undefined) return 'In .taprc, add --import=liveseam/register to "node-arg".';
  return known?.[1] ?? REGISTER;
}

export const setUp: SetUp = {
  remedy,
  overlookedFile(exports, id) {
    // Vitest's namespaces are ordinary objects with this tag, and do not tell their file.
    const isRunnersNamespace =
      id === undefined &&
      REMEDIES[0]![0].test(runningPackage()) &&
      Object.getOwnPropertyDescriptor(exports, Symbol.toStringTag)?.value === 'Module';
    if (isRunnersNamespace) return 'this module';
    const file = projectFileBehind(exports, id, require.cache);
    return file === undefined || compiler().isLeftOut(pathOf(file)) ? undefined : file;
  },
};
