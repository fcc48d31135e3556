// @also-on babels
const { hoistingFixtures, testFixtures } = require('./support');

testFixtures(hoistingFixtures());
