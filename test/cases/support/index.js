// runner.js is the one file that differs between hosts. Each test reports itself in a line, so that
// results can be compared without knowing any runner's output.
import { restoreAll } from 'liveseam';
import { declare, report } from './runner.js';

export * from './assert.js';

function declareTest(name, body, cleanUp) {
  declare(name, async () => {
    try {
      await body();
      report(`CASE passed: ${name}`);
    } catch (error) {
      report(`CASE failed: ${name}: ${error.code ?? error.message}`);
      throw error;
    } finally {
      cleanUp();
    }
  });
}

export const test = (name, body) => declareTest(name, body, restoreAll);

/** Leaves its patches behind. Import it as `test`. */
export const untidyTest = (name, body) => declareTest(name, body, () => {});
