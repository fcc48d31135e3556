// Runners that cannot be asked: a tool that has no adapter, or a script that only loads other files. Both load set-up
// files and test files in one way, so what counts is whom a file's mocks can be meant for.
import { isFileId, packageOf, remember, withoutQuery } from '@liveseam/protocol';
import { host, isPackage, nodeOf, reachable, type Context } from '@liveseam/runtime';
import { connectedHooks } from '../connection';
import { runningTool } from '../running-tool';
import { isAvasWorker, mainScript } from './own-process';

const lists = new WeakMap<Context, Map<string, boolean>>();

const exportsNothing = (id: string): boolean =>
  host().inspector.outlineOf(id, false)?.exportsAnything === false;

/** A file that can take nothing from the project's files that it loads has nothing to test. It only lists them. */
const onlyListsFiles = (id: string, context: Context): boolean =>
  remember(
    remember(lists, context, () => new Map()),
    id,
    () =>
      nodeOf(id, context).edges.every(
        (edge) => !isFileId(edge.id) || isPackage(edge.id) || exportsNothing(edge.id),
      ),
  );

/** Whether a test file, which runs in this context, acts as the runner of a file that it loads. */
export const isListedBy = (testFile: string, id: string, context: Context): boolean =>
  !isPackage(testFile) && onlyListsFiles(testFile, context) && exportsNothing(id);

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
  const answered = new Set([...loaded].flatMap((each) => [each, withoutQuery(each)]));
  return [id, ...loaded].some((each) => nodeOf(each, context).mocks.some((mocked) => answered.has(mocked)));
}
