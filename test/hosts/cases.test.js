// The shared cases on the main hosts. slow/cases.test.js has the other hosts.
// @also-on node-22 node-24 node-26 node-edges
const hosts = require('./index');
const { testCasesOn } = require('./test-cases');

for (const host of hosts.filter(({ matrixOnly }) => !matrixOnly)) testCasesOn(host);
