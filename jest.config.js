const common = { testMatch: ['**/*.test.js'], transform: {} };

module.exports = {
  projects: [
    // These read the sources. Jest runs a project's globalSetup only if one of that project's tests is to run.
    { ...common, roots: ['<rootDir>/test/unit'], modulePathIgnorePatterns: ['/fixtures/'] },
    {
      ...common,
      roots: ['<rootDir>/test'],
      testPathIgnorePatterns: [
        '/node_modules/',
        '<rootDir>/test/unit/',
        ...(process.env.LIVESEAM_TEST_MATRIX ? [] : ['<rootDir>/test/.*/slow/']),
      ],
      modulePathIgnorePatterns: ['/fixtures/', '/test/cases/'],
      globalSetup: '<rootDir>/test/support/global-setup.js',
      globalTeardown: '<rootDir>/test/support/global-teardown.js',
    },
  ],
  testTimeout: 180_000,
  // The tests mostly wait for processes of their own, so no core is kept free for Jest itself.
  maxWorkers: '100%',
  maxConcurrency: 2,
};
