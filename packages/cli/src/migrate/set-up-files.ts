// A set-up file loads before a test file's mocks, so under Jest and Vitest its hooks go on using the real modules. Under
// Liveseam they would get the test file's mock.
import { readText } from '../source/files';
import { nameFrom } from '../source/paths';
import type { Veto } from './migrate-file';
import type { Modules } from './project/modules';
import { setUpPathsIn } from './project/settings';
import { readSourceFile } from './read/source-file';
import { specifierOf } from './read/syntax';
import { variablesOf } from './read/timing';

/** The keys of the modules that it loads at once, uses later, and does not mock itself. */
function modulesUsedLaterBy(path: string, modules: Modules): string[] {
  try {
    const file = readSourceFile(path, readText(path), modules);
    const mocked = (file.methodCalls.get('mock') ?? []).map((call) => specifierOf(call.get('arguments')[0]));
    return file.loads
      .filter((load) => !load.path.getFunctionParent() && !mocked.includes(load.specifier))
      .filter((load) =>
        variablesOf(load).some(({ referencePaths }) =>
          referencePaths.some((read) => read.getFunctionParent()),
        ),
      )
      .map(({ specifier }) => modules.resolve(specifier, path).key);
  } catch {
    // If the user has named it, it is reported with the other files.
    return [];
  }
}

export function vetoForSetUpFiles(projectFiles: string[], root: string, modules: Modules): Veto {
  const files = setUpPathsIn(projectFiles, root)
    .map((path) => modules.resolve(path, path))
    .filter(({ kind }) => kind === 'file');
  const users = new Map(
    files.flatMap(({ key: file }) => modulesUsedLaterBy(file, modules).map((key) => [key, file] as const)),
  );
  return ({ module, name }) => {
    const user =
      /^(jest|vi|vitest)\.\w*mock/i.test(name) && module !== undefined ? users.get(module) : undefined;
    return (
      user &&
      `the set-up file ${nameFrom('.', user)} uses the real module in its hooks, and would get the mock`
    );
  };
}
