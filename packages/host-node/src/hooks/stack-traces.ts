// ts-node and its like map stack traces with source-map-support, from the code that they made. We change that code
// afterwards, so the library must be given our map, which leads all the way back.
import { loadedModules } from '@liveseam/commonjs/internals';
import { idOfFile, idOfUrl } from '@liveseam/node-system';

interface SourceMapSupport {
  install(options: { handleUncaughtExceptions: boolean; retrieveSourceMap: typeof retrieveSourceMap }): void;
}

const LIBRARY = /[/\\]source-map-support[/\\]source-map-support\.js$/;

const codeOf = new Map<string, string>();

function retrieveSourceMap(source: string): { url: string; map: string } | null {
  const code = codeOf.get(idOfUrl(idOfFile(source)));
  const encoded = code && /;base64,(\S+)$/.exec(code.slice(code.lastIndexOf(';base64,')))?.[1];
  return encoded ? { url: source, map: Buffer.from(encoded, 'base64').toString() } : null;
}

export function shareSourceMap(file: string, code: string): void {
  // A hook loads the library before it compiles its first file.
  const libraries = codeOf.size === 0 ? loadedModules().filter(({ filename }) => LIBRARY.test(filename)) : [];
  for (const { exports } of libraries)
    (exports as SourceMapSupport).install({ handleUncaughtExceptions: false, retrieveSourceMap });
  codeOf.set(idOfFile(file), code);
}
