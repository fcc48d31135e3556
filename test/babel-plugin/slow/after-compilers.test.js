// The plugin as the last stage, on the CommonJS that another compiler has made.
// @also-on babels
const { hoistingFixtures, isAvailable, readFixtures, testFixtures } = require('../support');

const COMPILERS = ['tsc', 'tsc-es5', 'swc', 'esbuild', 'babel'].map((name) => `after-${name}`);
const ALL = [...COMPILERS, 'after-tsc+after-istanbul', 'after-swc+after-istanbul'].filter(isAvailable);

// Another version of Babel meets every compiler in compiled.txt, and repeats the many fixtures of hoisting after two.
const FOR_HOISTING = process.env.LIVESEAM_TEST_BABEL ? ['after-tsc', 'after-babel'] : ALL;

const hoisting = hoistingFixtures()
  .filter(({ setups }) => setups.includes('cjs'))
  .map((fixture) => ({
    ...fixture,
    // In ES5 an optional call goes through a temporary, and no longer shows what it configures.
    setups: FOR_HOISTING.filter(
      (setup) => !(setup.endsWith('es5') && fixture.files['main.js'].includes('?.')),
    ),
    // There is no code frame, and SWC does not keep the user's name for a namespace.
    fails: fixture.fails.slice(0, 1).map((text) => text.replace(/"real".*/, '')),
  }));

// One that names no set-up holds for all.
const compiled = readFixtures('compiled').map((each) =>
  each.setups.length > 0 ? each : { ...each, setups: ALL },
);

testFixtures([...hoisting, ...compiled]);
