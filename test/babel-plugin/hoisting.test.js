const { hoistingFixtures, testFixtures } = require('./support');

testFixtures(hoistingFixtures());
