// Nothing declares what a Babel config or plugin depends on, so we watch what it reads as it runs.
import { notePath } from '../cache/inputs';
import { type ConfigScope, isCoveredBy } from '../config-scope';
import { watchEnv } from './env';
import { watchFiles } from './files';
import { watchModules } from './modules';
import { isCompiling, whileCompiling } from './state';

/** Runs Babel's work on a file. `scope` is left out where no config is used. */
export function observe<Result>(file: string, scope: ConfigScope | undefined, work: () => Result): Result {
  if (isCompiling()) return work();
  // As they were when the cache key was made, in case they change before Babel reads them.
  for (const [path, content] of scope?.files ?? []) notePath('content', path, content);
  const stops = [
    watchFiles((kind, path) => path === file || (kind === 'presence' && !!scope && isCoveredBy(scope, path))),
    watchEnv(),
    watchModules(),
  ];
  try {
    return whileCompiling(work);
  } finally {
    for (const stop of stops) stop();
  }
}
