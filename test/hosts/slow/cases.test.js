// The shared cases on the hosts that `npm test` leaves out, and in each state of the compile cache.
// @also-on node-22 node-24 node-26 node-edges
const hosts = require('../index');
const { testCacheStatesOn, testCasesOn } = require('../test-cases');

for (const host of hosts) {
  if (host.matrixOnly) testCasesOn(host);
  testCacheStatesOn(host);
}
