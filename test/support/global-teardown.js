const { rmSync } = require('node:fs');

module.exports = function globalTeardown() {
  const folder = process.env.LIVESEAM_TEST_FOLDER;
  if (process.env.LIVESEAM_TEST_KEEP) console.log(`The temporary projects are in ${folder}`);
  else rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
};
