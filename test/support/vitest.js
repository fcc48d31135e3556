// Vitest's config and command line.
const { existsSync } = require('node:fs');
const { delimiter, join } = require('node:path');
const { fromMatrix } = require('./tools');

/** The options with which Playwright starts the Chromium in CHROMIUM, or else the one on PATH. */
function launchOptions() {
  const onPath = process.env.PATH.split(delimiter).flatMap((folder) =>
    ['chromium', 'chromium-browser'].map((name) => join(folder, name)),
  );
  const executablePath = process.env.CHROMIUM ?? onPath.find((file) => existsSync(file));
  if (!executablePath) throw new Error('Chromium is not on PATH. Install it, or set CHROMIUM to its path.');
  return { executablePath, args: ['--disable-quic'] };
}

/** `vite` and `test` are the text of more properties, and `plugins` that of the whole list. */
const inNode = ({ options = '', plugins = `[liveseam(${options})]`, vite = '', test = '' } = {}) => `
import liveseam from 'liveseam/vite';
export default { plugins: ${plugins}, ${vite} test: { maxWorkers: 2, testTimeout: 60_000, ${test} } };
`;

const inBrowser = ({ test = '', ...rest } = {}) => {
  const provider = `playwright(${JSON.stringify({ launchOptions: launchOptions() })})`;
  const browser = `{ enabled: true, headless: true, screenshotFailures: false, provider: ${provider}, instances: [{ browser: 'chromium' }] }`;
  return `import { playwright } from '@vitest/browser-playwright';${inNode({ ...rest, test: `browser: ${browser}, ${test}` })}`;
};

const vitest5 = () => fromMatrix(['vitest', '@vitest/browser-playwright', 'playwright']);

/** Node's arguments for one of Vitest's commands, such as `watch` or `list`. */
const vitestCommand = (project, command, args = []) => [project.bin('vitest'), command, ...args];

const vitestArgs = (project, args = []) => vitestCommand(project, 'run', ['--reporter=default', ...args]);

module.exports = { inBrowser, inNode, launchOptions, vitest5, vitestArgs, vitestCommand };
