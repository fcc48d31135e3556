// Many suites take the plugin only for `reuseWorkers`, and keep their `vi.mock`. Compiling those would change nothing
// but their time. So with that option, a project is compiled only if one of its files names our API.
import { readdirSync, readFileSync } from 'node:fs';
import { attempt, codedError, namesApi, remember, type ViteOptions } from '@liveseam/protocol';
import { isSource } from '../ids';

/** By the root of a project. */
const usesApi = new Map<string, boolean>();

const fileNamesApi = (file: string): boolean =>
  isSource(file) && namesApi(attempt(() => readFileSync(file, 'latin1')) ?? '');

const folderNamesApi = (folder: string): boolean =>
  (attempt(() => readdirSync(folder, { withFileTypes: true })) ?? []).some((entry) =>
    entry.isDirectory()
      ? !['node_modules', '.git'].includes(entry.name) && folderNamesApi(`${folder}/${entry.name}`)
      : fileNamesApi(`${folder}/${entry.name}`),
  );

export const isCompiling = (root: string, { reuseWorkers, enabled }: ViteOptions): boolean =>
  !reuseWorkers || enabled === true || remember(usesApi, root, () => folderNamesApi(root));

/** For a watcher. Tells whether the file that has changed is the project's first to name the API. */
export function startsToUseApi(root: string, file: string): boolean {
  const isFirst = usesApi.get(root) === false && fileNamesApi(file);
  if (isFirst) usesApi.set(root, true);
  return isFirst;
}

/** For an import of the API that the search could not find, as in a helper outside the root. */
export function unforeseenImport(root: string, importer = 'A module'): Error {
  const problem = `${importer} imports "liveseam", but no file in ${root} does, so with "reuseWorkers" nothing is compiled.`;
  return codedError('NOT_COMPILED', `${problem} Write import 'liveseam' in a set-up file there.`);
}
