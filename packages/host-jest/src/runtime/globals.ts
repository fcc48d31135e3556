// Jest itself answers this `require`, with the test's hooks only once its framework is in place.
export const jestGlobals = (): typeof import('@jest/globals') => require('@jest/globals');

export const { jest } = jestGlobals();
