const { withLiveseam } = require('liveseam/jest');
const nextJest = require('next/jest');

const createJestConfig = nextJest({ dir: __dirname });

module.exports = withLiveseam(
  createJestConfig({
    testEnvironment: 'jsdom',
    // SWC rewrites the alias in imports, but not in the path given to mock().
    moduleNameMapper: { '^@/(.*)$': '<rootDir>/$1' },
    clearMocks: true,
    restoreMocks: true,
  }),
);
