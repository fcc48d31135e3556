// Node passes a thread's output through the thread that started it. That one is blocked while Babel works, and the
// process may end before it gets to print a plugin's warning.
import { writeSync } from '../project/builtins';

function writeAll(descriptor: number, chunk: string | Uint8Array): void {
  for (let rest = Buffer.from(chunk); rest.length > 0;) {
    try {
      rest = rest.subarray(writeSync(descriptor, rest));
    } catch (error) {
      // A full pipe will take more soon. After any other error no one is listening.
      if ((error as NodeJS.ErrnoException).code !== 'EAGAIN') return;
    }
  }
}

export function printWithoutCaller(): void {
  [process.stdout, process.stderr].forEach((stream, index) => {
    stream.write = (chunk: string | Uint8Array, ...rest: unknown[]): boolean => {
      writeAll(index + 1, chunk);
      const callback = rest.at(-1);
      if (typeof callback === 'function') process.nextTick(callback);
      return true;
    };
  });
}
