const { readFixtures, testFixtures } = require('./support');

testFixtures(readFixtures('neighbours'));
