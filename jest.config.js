module.exports = {
  roots: ['<rootDir>/test'],
  testMatch: ['**/*.test.js'],
  testPathIgnorePatterns: ['/node_modules/', '/fixtures/', '/test/cases/'],
  modulePathIgnorePatterns: ['/fixtures/', '/test/cases/'],
  transform: {},
  testTimeout: 180_000,
};
