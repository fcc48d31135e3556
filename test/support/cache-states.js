const THREAD = 'node_modules/liveseam/dist/liveseam-compiler-thread.js';

/**
 * Calls `run(env)` with an empty compile cache, with the one that this has filled, and with none, and gives the three
 * results. It throws unless the cold run started the compiler's thread and the warm one did not.
 */
async function inEachCacheState(project, run) {
  const log = project.path('threads.log');
  const note = `require('node:fs').appendFileSync(${JSON.stringify(log)}, 'started\\n');`;
  project.write({
    [THREAD]: project.read(THREAD).replace(/^["']use strict["'];/m, (strict) => strict + note),
  });

  const results = {};
  for (const state of ['cold', 'warm', 'uncached']) {
    project.write({ 'threads.log': '' });
    results[state] = await run({
      LIVESEAM_CACHE: state === 'uncached' ? 'off' : project.path('node_modules/.cache/own'),
    });
    const hasStarted = project.read('threads.log') !== '';
    if (hasStarted === (state === 'warm'))
      throw new Error(`The ${state} run ${hasStarted ? 'started' : 'did not start'} the compiler's thread.`);
  }
  return results;
}

module.exports = { inEachCacheState };
