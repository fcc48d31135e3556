// Threads share one working directory, and a test may have left it by the time a file compiles. A config that reads
// './.env' would then find it in a cold run, where it runs first, and miss it after one edit.
import { isAbsolute, realPathOf, resolve } from '../project/builtins';
import { cwd } from '../project/project';

const startFolder = realPathOf(cwd);

const hasMoved = (): boolean => realPathOf('.') !== startFolder;

export function stayInStartFolder(): void {
  process.cwd = () => cwd;
}

/** The system resolves a relative path without asking `process.cwd`, so it gets a full one once a test has moved. */
export function fromStartFolder<Target>(target: Target): Target | string {
  return typeof target === 'string' && target !== '' && !isAbsolute(target) && hasMoved()
    ? resolve(cwd, target)
    : target;
}
