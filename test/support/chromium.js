const { existsSync } = require('node:fs');
const { delimiter, join } = require('node:path');

/** The options with which Playwright starts the Chromium in CHROMIUM, or else the one on PATH. */
function launchOptions() {
  const onPath = process.env.PATH.split(delimiter).flatMap((folder) =>
    ['chromium', 'chromium-browser'].map((name) => join(folder, name)),
  );
  const executablePath = process.env.CHROMIUM ?? onPath.find((file) => existsSync(file));
  if (!executablePath) throw new Error('Chromium is not on PATH. Install it, or set CHROMIUM to its path.');
  return { executablePath, args: ['--disable-quic'] };
}

module.exports = { launchOptions };
