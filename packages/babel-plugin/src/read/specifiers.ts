// Recognises the modules that the plugin treats specially: test runners, compilers' helpers and our own runtime.
import { isOurs } from '@liveseam/protocol';

const RUNNER_NAMES = 'node:test|bun:test|@jest/globals|vitest(/.*)?|mocha|ava|tap|tape|uvu|@?playwright/test';
const RUNNERS = new RegExp(`^(${RUNNER_NAMES})$`);
const QUOTED_RUNNER = new RegExp(`['"](${RUNNER_NAMES})['"]`);

/**
 * A runner loads before any mock, and its imports never become lookups, because the runner's own tools search the
 * code for calls such as `vi.mock` by name.
 */
export const isRunner = (specifier: string): boolean => RUNNERS.test(specifier);

export const mayLoadRunner = (code: string): boolean => QUOTED_RUNNER.test(code);

export const isApiOrRunner = (specifier: string): boolean => isOurs(specifier) || isRunner(specifier);

/** Compilers add imports of these packages for their helper functions and polyfills. */
export const holdsHelpers = (specifier: string): boolean =>
  /^(tslib$|@swc\/helpers\b|regenerator-runtime\b|core-js\b)|@babel[/\\]runtime/.test(specifier);

export const isRuntimeSpecifier = (specifier: string): boolean =>
  /liveseam[/-]runtime(\.[\w.]+)?$/.test(specifier);
