// @also-on babels
const { readFixtures, testFixtures } = require('./support');

testFixtures(readFixtures('language'));
