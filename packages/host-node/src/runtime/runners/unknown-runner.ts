// Runners that cannot be asked: a tool that has no adapter, or a script that only loads other files. Both load set-up
// files and test files in one way, so what counts is whom a file's mocks can be meant for.
import { isFileId, packageOf, remember, withoutQuery } from '@liveseam/protocol';
import { host, isPackage, nodeOf, reachable, type Context } from '@liveseam/runtime';
import { connectedHooks } from '../connection';
import { runningTool } from '../running-tool';
import { isAvasWorker, mainScript } from './own-process';

const subjects = new WeakMap<Context, Map<string, Set<string>>>();

const exportsNothing = (id: string): boolean =>
  host().inspector.outlineOf(id, false)?.exportsAnything === false;

const withLoaded = (id: string, context: Context): string[] => [id, ...reachable(id, context)];

const spellingsOf = (id: string): string[] => [id, withoutQuery(id)];

/** What a file may be testing: the project's files from which it can take something, and all that they load. */
const subjectsOf = (id: string, context: Context): Set<string> =>
  remember(
    remember(subjects, context, () => new Map()),
    id,
    () =>
      new Set(
        nodeOf(id, context)
          .edges.filter((edge) => isFileId(edge.id) && !isPackage(edge.id) && !exportsNothing(edge.id))
          .flatMap((edge) => withLoaded(edge.id, context).flatMap(spellingsOf)),
      ),
  );

/** Whether the file's mocks reach code that it loads itself, and none of these other modules. */
function mocksApartFrom(others: Set<string>, id: string, context: Context): boolean {
  const nodes = withLoaded(id, context).map((each) => nodeOf(each, context));
  const mocked = new Set(nodes.flatMap(({ mocks }) => mocks));
  const isMocked = (edge: { id: string }): boolean => spellingsOf(edge.id).some((each) => mocked.has(each));
  return (
    nodes.some(({ mocks, edges }) => mocks.length === 0 && edges.some(isMocked)) &&
    ![...mocked].some((each) => others.has(each))
  );
}

/** Whether a test file, which runs in this context, acts as the runner of a file that it loads. */
export function isListedBy(testFile: string, id: string, context: Context): boolean {
  if (isPackage(testFile) || !exportsNothing(id)) return false;
  const tested = subjectsOf(testFile, context);
  return tested.size === 0 || mocksApartFrom(tested, id, context);
}

/** Whether the tool that Node was started with has loaded the file. Without our hooks, an import() has no importer. */
export function isLoadedByTool(id: string, importer: string | undefined): boolean {
  // All that AVA loads besides the owner of the process is a set-up file.
  const tool = isAvasWorker() ? undefined : packageOf(mainScript());
  if (importer !== undefined) return tool !== undefined && packageOf(importer) === tool;
  return !connectedHooks() && runningTool() === 'jasmine' && exportsNothing(id);
}

/** Whether the file or its helpers mock a module that it loads. If not, the mocks can only be for other files. */
export function mocksForItself(id: string, context: Context): boolean {
  const loaded = reachable(id, context);
  const answered = new Set([...loaded].flatMap(spellingsOf));
  return [id, ...loaded].some((each) => nodeOf(each, context).mocks.some((mocked) => answered.has(mocked)));
}
