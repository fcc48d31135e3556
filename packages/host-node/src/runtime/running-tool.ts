// Tells which tool runs the tests, from the script that Node was started with.

export type Tool = 'vitest' | 'mocha' | 'ava' | 'jasmine' | 'playwright' | 'tap';

/** Keyed by the name of the package, or of the command in node_modules/.bin, that holds the script. */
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

/** Set under Deno, and under Bun without its preload. With the preload, Bun uses `host-bun` instead. */
export const otherRuntime = (['bun', 'deno'] as const).find((name) => name in process.versions);

// tap runs each test file as the script, so it can be recognised only by its environment variable.
const tool = TOOLS.get(holder) ?? (process.env.TAP_CHILD_ID === undefined ? undefined : 'tap');

export const runningTool = (): Tool | undefined => tool;
