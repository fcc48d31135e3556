// @also-on babels
const { compileJobs, createJobProject, hoistingFixtures, readFixtures, testFixtures } = require('../support');

const withInternals = (fixtures) => fixtures.map((each) => ({ ...each, options: { internals: true } }));

testFixtures(withInternals(readFixtures('internals')));

describe('with the option on, other code does what it did', () => {
  const fixtures = [
    ...['language', 'dialects', 'commonjs', 'neighbours'].flatMap(readFixtures),
    // These are the most, and another version of Babel runs them without the option.
    ...(process.env.LIVESEAM_TEST_BABEL ? [] : hoistingFixtures()),
  ];
  testFixtures(withInternals(fixtures));
});

test('a file that the option does not name is compiled as without it', async () => {
  const project = createJobProject();
  const source = 'const hidden = 1; export const shown = () => hidden;';
  const files = { 'named.js': source, 'other.js': source };
  const jobs = [undefined, false, '**/named.js'].map((internals, index) => ({
    folder: `out-${index}`,
    setup: 'esm',
    files,
    options: { internals },
  }));
  expect((await compileJobs(project, jobs)).errors).toEqual({});
  const codeOf = (file) => jobs.map(({ folder }) => project.read(`${folder}/${file}`).split('//#')[0]);
  const [absent, off, on] = codeOf('named.js');
  expect(off).toBe(absent);
  expect(on).not.toBe(absent);
  expect(absent).not.toMatch(/internal|\$hidden/);
  expect(codeOf('other.js')).toEqual([absent, absent, absent]);
});
