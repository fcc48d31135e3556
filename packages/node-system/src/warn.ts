// Prints a warning so that it is seen, on whichever thread the test runs.
import { asksForDebug } from '@liveseam/protocol';

// Taken now, before a test can spy on them.
const { getBuiltinModule, stderr } = process;
const { writeSync } = getBuiltinModule('node:fs');

/** Gives the bytes that the descriptor did not take, as when it is a full pipe. */
function writeToDescriptor(bytes: Buffer): Buffer {
  try {
    return bytes.subarray(writeSync(2, bytes));
  } catch {
    return bytes;
  }
}

/**
 * A worker thread's `stderr` holds its output until the main thread asks for more. Runners end their workers without
 * waiting for that, so a worker writes to the descriptor itself.
 */
export function warn(message: string): void {
  const line = `${message}\n`;
  const rest = getBuiltinModule('node:worker_threads').isMainThread
    ? line
    : writeToDescriptor(Buffer.from(line));
  if (rest.length > 0) stderr.write(rest);
}

const DEBUG = asksForDebug(process.env.DEBUG);

/** Under `DEBUG=liveseam`, prints why a file is not compiled. Tells whether there is such a reason. */
export function explainSkip(file: string, reason: string | undefined): boolean {
  if (reason !== undefined && DEBUG) warn(`liveseam: ${file} is not compiled: ${reason}`);
  return reason !== undefined;
}
