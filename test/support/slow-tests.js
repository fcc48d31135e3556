// The slowest tests, as patterns of their paths. `npm run test:matrix` runs them, so that `npm test` stays quick.
const SLOW_TESTS = [
  'test/loader/(tsx|watch|neighbours|mocha-versions|coverage)',
  'test/docs/set-up',
  'test/package/(install|managers|layout)',
  'test/limits/',
  'test/docs/(recipes|comparison)',
  'test/cli/(init-runners|migrate-suites)',
  'test/cache/(staleness|storage|jest-shards)',
  'test/plugin/(packages|graphs|printing|coverage|after-compilers|internals|enabled)',
  'test/jest/suites',
  'test/stacks/',
  'test/tools/',
  'test/(roles|ids)/',
  'test/runtime/(properties|packages-and-remedies|beside-fakes|never-settling)',
  'test/vite/(other-plugins|runner-tools|coverage|caches|copies|shared-realm|vitest-3)',
  'test/differential/',
  'test/lifetimes/',
];

module.exports = { SLOW_TESTS };
