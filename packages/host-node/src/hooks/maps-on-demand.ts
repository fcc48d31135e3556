// Node parses a module's source map as the module loads, and keeps one for each copy, though few are ever used. Where
// our output keeps the source's lines, its map only corrects columns. So a test file's copy of such a module runs
// without its map, and Node is given the map when a stack trace first passes through that copy.
//
// Other modules keep theirs. Without it, Node would quote our output when an uncaught error ends the process. Where
// test files have copies, their runner catches such errors.
import { attempt, type Outline } from '@liveseam/protocol';
import { withoutCopyMark } from '@liveseam/routing/hooks';
import { HOOK_STYLE } from './hook-style';

// Taken now, before a test can stub them.
const { getBuiltinModule } = process;
const { findSourceMap } = getBuiltinModule('node:module');
const evaluate = globalThis.eval;
const nodesFormatter = Error.prepareStackTrace;

/** Coverage, and whoever has switched source maps on before us, read them without a stack trace. */
const mayWithhold =
  HOOK_STYLE === 'this-thread' && !process.sourceMapsEnabled && !process.env.NODE_V8_COVERAGE;

// In two parts, or tools would take this file's own text for such comments.
const [MAP, URL_OF_CODE] = ['sourceMappingURL=', 'sourceURL='].map((name) => `//# ${name}`) as [
  string,
  string,
];

/** By the URL of the module that was copied: the comment that holds its map. */
const withheld = new Map<string, string>();

const formatWithMaps: typeof nodesFormatter = (error, frames) => {
  for (const url of frames.flatMap((frame) => frame.getFileName() ?? [])) {
    const comment = withheld.get(withoutCopyMark(url));
    // Node caches the map of evaluated code under the URL that the code names. There is no other way to give it one.
    if (comment && !findSourceMap(url)) attempt(() => evaluate(`${URL_OF_CODE}${url}\n${comment}`));
  }
  return nodesFormatter(error, frames) as unknown;
};

function isMapNeeded(source: string, outline: Outline | undefined): boolean {
  // A library that formats stack traces itself would not ask us.
  const isOthers = ![nodesFormatter, formatWithMaps].includes(Error.prepareStackTrace);
  const isDebugged = (): boolean => attempt(() => getBuiltinModule('node:inspector').url()) !== undefined;
  // `assert` reads the map to quote a failed check. After another compiler, the lines are not those of the file.
  const isRead = outline?.mayDeclareTests || source.includes('assert') || source.includes(MAP);
  return !mayWithhold || isOthers || isRead || isDebugged();
}

/** The code for a copy to run. `source` is what it was compiled from. */
export function withMapIfNeeded(
  url: string,
  code: string,
  source: string,
  outline: Outline | undefined,
): string {
  const start = code.lastIndexOf(MAP);
  if (start < 0 || isMapNeeded(source, outline)) return code;
  Error.prepareStackTrace = formatWithMaps;
  withheld.set(withoutCopyMark(url), code.slice(start));
  return code.slice(0, start);
}
