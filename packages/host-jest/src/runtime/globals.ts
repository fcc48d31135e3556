// Jest itself answers this `require`. The result has hooks such as `afterAll` only once the test framework has been set
// up, which is after `setupFiles`. So call this again for those.
export const jestGlobals = (): typeof import('@jest/globals') => require('@jest/globals');

export const { jest } = jestGlobals();
