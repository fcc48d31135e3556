// What the user must add or check, for the tool that runs the tests.
import { overlookedFile } from '@liveseam/node-system';
import { angularObstacle } from '@liveseam/protocol';
import type { SetUp } from '@liveseam/runtime';
import { connectedHooks, REGISTER } from './connection';
import { otherRuntime, runningTool, type Tool } from './running-tool';

const REMEDIES: Record<Tool, string> = {
  vitest: `In the Vite config, add plugins: [liveseam()], from "liveseam/vite". Vite never sees a .cjs test file, which also needs a file in "setupFiles" that imports "liveseam".`,
  mocha: `In Mocha's config, put "liveseam/register" first in the list "require".`,
  ava: `In AVA's config, add nodeArguments: ['--import=liveseam/register'].`,
  jasmine: 'Run Jasmine with NODE_OPTIONS=--import=liveseam/register.',
  playwright: `At the top of Playwright's config, add import 'liveseam/register'.`,
  tap: 'In .taprc, add --import=liveseam/register to "node-arg".',
};

const LEFT_OUT = `Check the "include" and "exclude" options, for a liveseam-ignore comment, that NODE_ENV is not "production", and that the file loads after liveseam/register.`;

const BELOW_REQUIRE = 'If an ES module above it is loaded with require(), use import()';

const BEFORE_PLAYWRIGHT = `Playwright Test hides ES modules from hooks that start before its own, so take liveseam/register out of NODE_OPTIONS and Node's arguments.`;

const isPreloaded = (): boolean =>
  [process.env.NODE_OPTIONS, ...process.execArgv].some((flags) => flags?.includes('liveseam/register'));

function remedy(): string {
  const tool = runningTool();
  if (tool === 'playwright' && isPreloaded()) return `${BEFORE_PLAYWRIGHT} ${REMEDIES.playwright}`;
  // Vitest runs modules itself, so Node's hooks never see them.
  const hooks = tool === 'vitest' ? undefined : connectedHooks();
  if (hooks?.seesRequire) return LEFT_OUT;
  if (hooks) return `${LEFT_OUT} ${BELOW_REQUIRE}${otherRuntime ? '' : ', or a later Node'}.`;
  return tool ? REMEDIES[tool] : REGISTER;
}

export const setUp: SetUp = {
  obstacle: angularObstacle,
  remedy,
  overlookedFile(exports, id) {
    // This host runs under Vitest if the Vite plugin is missing. Vitest's namespaces are ordinary objects with this
    // tag, and there is no way to find their file.
    const isRunnersNamespace =
      id === undefined &&
      runningTool() === 'vitest' &&
      Object.getOwnPropertyDescriptor(exports, Symbol.toStringTag)?.value === 'Module';
    return isRunnersNamespace ? 'this module' : overlookedFile(exports, id);
  },
};
