// npm run bench [-- name...] runs Liveseam and its peers in turn on the same work, and prints ratios of
// medians. BENCH_ROUNDS sets how often each is run.
import { cpus } from 'node:os';
import { browserSize } from './browser-size.mjs';
import { compiling, scaling } from './compiling.mjs';
import { growth } from './growth.mjs';
import { heapOfCopies, heapOfReusedWorker, heapOfWatcher } from './heap.mjs';
import { hotLoop, hotLoopInCommonJs, hotLoopUnderVitest } from './hot-loops.mjs';
import { freshCopies, swapping } from './in-process.mjs';
import { NODE, ROUNDS, nodeVersion } from './measure.mjs';
import { memory } from './memory.mjs';
import { migrate } from './migrate.mjs';
import {
  bottom,
  cold,
  coldAgainstRelease,
  large,
  reuseWorkers,
  transformers,
  vitestBottom,
  vitestMiddle,
  vitestTop,
  warm,
} from './suites.mjs';

const all = {
  warm,
  bottom,
  reuseWorkers,
  vitestTop,
  vitestMiddle,
  vitestBottom,
  transformers,
  cold,
  coldAgainstRelease,
  large,
  compiling,
  scaling,
  growth,
  hotLoop,
  hotLoopUnderVitest,
  hotLoopInCommonJs,
  swapping,
  freshCopies,
  memory,
  heapOfCopies,
  heapOfReusedWorker,
  heapOfWatcher,
  browserSize,
  migrate,
};
const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(all);
const unknown = names.find((name) => !Object.hasOwn(all, name));
if (unknown) throw new Error(`There is no benchmark "${unknown}". They are ${Object.keys(all).join(', ')}.`);

console.log(`Node ${nodeVersion(NODE)}, ${cpus().length} × ${cpus()[0].model}, medians of ${ROUNDS} rounds`);
for (const name of names) {
  console.log(`\n# ${name}`);
  await all[name]();
}
