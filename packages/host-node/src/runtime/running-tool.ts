// Tells which tool runs the tests, from the script that Node was started with.

export type Tool = 'vitest' | 'mocha' | 'ava' | 'jasmine' | 'playwright' | 'tap';

/** By the package or the command that holds the script. */
const TOOLS = new Map<string | undefined, Tool>([
  ['vitest', 'vitest'],
  ['tinypool', 'vitest'],
  ['mocha', 'mocha'],
  ['ava', 'ava'],
  ['jasmine', 'jasmine'],
  ['playwright', 'playwright'],
  ['@playwright/test', 'playwright'],
]);

// Read now, since a test of a command line may replace the arguments.
const script = (process.argv[1] ?? '').replaceAll('\\', '/');
const holder = /.*\/node_modules\/(?:\.bin\/_?)?((?:@[^/]+\/)?[^/]+)/.exec(script)?.[1];

/** Bun comes here only without its preload, which starts a host of its own. */
export const otherRuntime = (['bun', 'deno'] as const).find((name) => name in process.versions);

/** tap starts each test file as the script, so only its variable tells. */
export const runningTool = (): Tool | undefined =>
  TOOLS.get(holder) ?? (process.env.TAP_CHILD_ID === undefined ? undefined : 'tap');
