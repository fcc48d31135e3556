// Nothing declares what a Babel config or plugin depends on, so we watch what it reads as it runs.
import { type ConfigScope, isCoveredBy } from '../../project/config-scope';
import { watchEnv } from './env';
import { watchFiles } from './files';
import { watchModules } from './modules';
import { notePath } from './reads';
import { whileObserving } from './state';

/** Once, before anything else loads: a package such as glob keeps the functions that it finds in node:fs. */
export function startWatching(): void {
  watchFiles();
  watchEnv();
  watchModules();
  process.getBuiltinModule('node:module').syncBuiltinESMExports();
}

/** Runs Babel's work on a file. `scope` is left out where no config is used. */
export function observe<Result>(file: string, scope: ConfigScope | undefined, work: () => Result): Result {
  // As they were when the cache key was made, in case they change before Babel reads them.
  for (const [path, content] of scope?.files ?? []) notePath('content', path, content);
  return whileObserving(
    (kind, path) => path === file || (kind === 'presence' && !!scope && isCoveredBy(scope, path)),
    work,
  );
}
