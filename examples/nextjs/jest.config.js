const { withLiveseam } = require('liveseam/jest');
const nextJest = require('next/jest');

const createJestConfig = nextJest({ dir: __dirname });

module.exports = withLiveseam(
  createJestConfig({
    testEnvironment: 'jsdom',
    clearMocks: true,
    restoreMocks: true,
  }),
);
