// Under Vitest a project's .cjs files are Node's to load, so that `import` and `require` give one instance.
// Vite never sees them, so they are compiled here.
import type { Compiled, CompileRequest } from '@liveseam/compiler';
import { host } from '../host';
import { Module, requireCopy } from './node-require';
import { run } from './vite-routes';

/** The exports of a fresh copy's own instance of a CommonJS file, for an ES module that imports it. */
export function requireAt(address: string): unknown {
  const [id, instance] = JSON.parse(address) as [string, string];
  return requireCopy(run.contexts.get(instance)!, id);
}

export function compileCommonJs(
  skipReason: (file: string) => string | undefined,
  compile: (request: CompileRequest) => Compiled | undefined,
): void {
  const { _compile: evaluate } = Module.prototype;
  Module.prototype._compile = function (source, file, format) {
    const isOurs = file.endsWith('.cjs') && !skipReason(file) && host.exportsOf!(file)?.format === 'commonjs';
    const compiled = isOurs ? compile({ file, source, format: 'commonjs', claimed: false }) : undefined;
    return evaluate.call(this, compiled?.code ?? source, file, format);
  };
}
