// A test file that shares its process with others gets a context of its own.
import { contextOfModule, noteRunnersModules, placeModule } from '@liveseam/commonjs';
import { resolveFilename } from '@liveseam/commonjs/internals';
import { idOfFile, idOfUrl, pathOf } from '@liveseam/node-system';
import { type FileInfo, remember } from '@liveseam/protocol';
import { type Context, createTestContext, rootContext } from '@liveseam/runtime';
import { contextInUrl } from '../routes';
import { publishedContext } from './publish-routes';
import { shareSourceMaps } from './stack-traces';

const contextsByUrl = new Map<string, Context>();

/** A file that has its process to itself needs no copies, and its mocks may reach into packages. */
function ownsProcess(file: string): boolean {
  const entry = process.execArgv.includes('--test') ? undefined : process.argv[1];
  if (entry === undefined) return false;
  // AVA starts a worker of its own for each file.
  if (/[/\\]ava[/\\]lib[/\\]worker[/\\]/.test(entry)) return true;
  try {
    return idOfFile(resolveFilename(pathOf(idOfUrl(entry)))) === file;
  } catch {
    return false;
  }
}

/** The context of the ES module at this URL. */
export function contextAt(url: string, isTest: boolean): Context {
  const inherited = publishedContext(contextInUrl(url) ?? 0);
  if (!isTest || inherited.fresh) return inherited;
  const file = idOfUrl(url);
  return remember(contextsByUrl, url, () => (ownsProcess(file) ? rootContext : createTestContext(file)));
}

export function placeFile({ meta, module, test = false }: FileInfo): { file: string; context: Context } {
  noteRunnersModules();
  shareSourceMaps();
  if (!module) return { file: idOfUrl(meta!.url), context: contextAt(meta!.url, test) };
  // A tool that evaluates compiled code itself may pass a `module` with nothing but `exports`.
  const file = idOfFile(module.filename ?? '');
  if (test && !contextOfModule(module).fresh && !ownsProcess(file))
    placeModule(module, createTestContext(file));
  return { file, context: contextOfModule(module) };
}
