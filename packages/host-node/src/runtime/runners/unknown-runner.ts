// Finds test files where no runner can be asked: under a tool that has no adapter, or a script that only loads other
// files. Both load set-up files and test files alike, so a file counts as a test file if its mocks are for its own
// imports.
import { isFileId, isPackage, packageOf, remember, withoutQuery } from '@liveseam/protocol';
import { host, nodeOf, reachable, type Context } from '@liveseam/runtime';
import { connectedHooks } from '../connection';
import { runningTool } from '../running-tool';
import { isAvasWorker, mainScript } from './own-process';

const subjects = new WeakMap<Context, Map<string, string[]>>();

const exportsNothing = (id: string): boolean =>
  host().inspector.outlineOf(id, false)?.exportsAnything === false;

const withLoaded = (id: string, context: Context): string[] => [id, ...reachable(id, context)];

const spellingsOf = (id: string): string[] => [id, withoutQuery(id)];

/** What a file may be testing: the project's files that it imports, and that export something. */
const subjectsOf = (id: string, context: Context): string[] =>
  remember(
    remember(subjects, context, () => new Map()),
    id,
    () =>
      nodeOf(id, context)
        .edges.map((edge) => edge.id)
        .filter((each) => isFileId(each) && !isPackage(each) && !exportsNothing(each)),
  );

/** Whether the file's mocks reach code that it loads itself, and no code that one of `others` loads. */
function mocksApartFrom(others: string[], id: string, context: Context): boolean {
  const nodes = withLoaded(id, context).map((each) => nodeOf(each, context));
  const mocked = new Set(nodes.flatMap(({ mocks }) => mocks));
  const isMocked = (each: string): boolean => spellingsOf(each).some((spelling) => mocked.has(spelling));
  return (
    nodes.some(({ mocks, edges }) => mocks.length === 0 && edges.some((edge) => isMocked(edge.id))) &&
    !others.some((other) => withLoaded(other, context).some(isMocked))
  );
}

/** Whether a test file, which runs in this context, acts as the runner of a file that it loads. */
export function isListedBy(testFile: string, id: string, context: Context): boolean {
  if (isPackage(testFile) || !exportsNothing(id)) return false;
  const tested = subjectsOf(testFile, context);
  return tested.length === 0 || mocksApartFrom(tested, id, context);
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
