// node run-jobs.mjs folder…: loads each folder's main.js, and prints what it logged and threw.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';

const require = createRequire(import.meta.url);
const results = {};

for (const folder of process.argv.slice(2)) {
  const result = (results[folder] = { checks: 0, log: [] });
  const counted =
    (check) =>
    (...args) => {
      result.checks++;
      return check(...args);
    };
  Object.assign(globalThis, {
    eq: counted(assert.deepEqual),
    assert: { equal: counted(assert.equal) },
    throws: counted(assert.throws),
    rejects: counted(assert.rejects),
    log: result.log,
    finished: undefined,
  });
  const main = resolve(folder, 'main.js');
  try {
    if (JSON.parse(readFileSync(resolve(folder, 'package.json'), 'utf8')).type === 'commonjs') require(main);
    else await import(pathToFileURL(main));
    // How a fixture that also runs as CommonJS has its promise awaited.
    await globalThis.finished;
  } catch (error) {
    result.error = { name: error.name, message: error.message, stack: error.stack };
  }
}
console.log(JSON.stringify(results));
