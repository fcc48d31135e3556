// Which modules belong to the runner.

const RUNNER_NAMES = 'node:test|bun:test|@jest/globals|vitest(/.*)?|mocha|ava|tap|tape|uvu|@?playwright/test';
const RUNNERS = new RegExp(`^(${RUNNER_NAMES})$`);
const QUOTED_RUNNER = new RegExp(`['"](${RUNNER_NAMES})['"]`);

/** Runners are loaded before any mock and never looked up: their own tools search the code for them by name. */
export const isRunner = (specifier: string): boolean => RUNNERS.test(specifier);

export const mayLoadRunner = (code: string): boolean => QUOTED_RUNNER.test(code);
