module.exports = {
  roots: ['<rootDir>/test'],
  testMatch: ['**/*.test.js'],
  testPathIgnorePatterns: [
    '/node_modules/',
    '/fixtures/',
    '/test/cases/',
    ...(process.env.LIVESEAM_TEST_MATRIX ? [] : ['<rootDir>/test/.*/slow/']),
  ],
  modulePathIgnorePatterns: ['/fixtures/', '/test/cases/'],
  globalSetup: '<rootDir>/test/support/global-setup.js',
  globalTeardown: '<rootDir>/test/support/global-teardown.js',
  transform: {},
  testTimeout: 180_000,
  // The tests mostly wait for processes of their own, so no core is kept free for Jest itself.
  maxWorkers: '100%',
  maxConcurrency: 2,
};
