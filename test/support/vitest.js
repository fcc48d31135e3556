// Vitest's config and command line, for the shared cases and for the tests in this folder.
const { fromMatrix } = require('./index');
const { launchOptions } = require('./chromium');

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

const vitestArgs = (project, files = []) => [project.bin('vitest'), 'run', '--reporter=default', ...files];

module.exports = { inBrowser, inNode, vitest5, vitestArgs };
