// V8 ends a process whose heap is full, and names no file. So a source that may not fit is compiled in a
// process of its own.
import { fileTooLarge } from '../../../babel-plugin/src/files';
import { cwd } from './project';
import type { Compiled, CompileRequest } from './transform';

/** Babel's heap for each character of the densest code, with a margin. */
const BYTES_PER_CHARACTER = 500;
const ALWAYS_FITS = 100_000;
/** V8 counts this much as available, but a syntax tree does not stay in it. */
const YOUNG_BYTES = 192 * 1024 * 1024;
const HEAP_MB = 4096;

// The answer has a descriptor to itself, since a plugin may print.
const SCRIPT = `const fs = require('node:fs');
let answer;
try {
  answer = { compiled: require(process.argv[1]).compileHere(JSON.parse(fs.readFileSync(0, 'utf8'))) };
} catch ({ name, message, code }) {
  answer = { error: { name, message, code } };
}
fs.writeFileSync(3, JSON.stringify(answer));`;

export function mayExhaustHeap({ length }: string): boolean {
  if (length <= ALWAYS_FITS) return false;
  const { total_available_size: available } = process.getBuiltinModule('node:v8').getHeapStatistics();
  return length * BYTES_PER_CHARACTER > available - YOUNG_BYTES;
}

export function compileInOwnProcess(request: CompileRequest): Compiled {
  const { output } = process
    .getBuiltinModule('node:child_process')
    .spawnSync(process.execPath, [`--max-old-space-size=${HEAP_MB}`, '--eval', SCRIPT, __filename], {
      cwd,
      input: JSON.stringify(request),
      stdio: ['pipe', 'ignore', 'ignore', 'pipe'],
      encoding: 'utf8',
      maxBuffer: Infinity,
    });
  const answer = output?.[3];
  if (!answer) throw fileTooLarge(request.file, 'Babel has the memory for');
  const { compiled, error } = JSON.parse(answer) as { compiled: Compiled; error?: Error };
  if (error) throw Object.assign(new Error(error.message), error);
  return compiled;
}
