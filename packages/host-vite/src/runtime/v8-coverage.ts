// Vitest's `v8` provider lays the ranges that V8 has counted over the text that Vite gives for a file. For a .cjs file
// that is the source, while V8 has run our compiled code. So those ranges are moved back before Vitest gets them.
import type { Profiler } from 'node:inspector';
import { idOfFile, idOfUrl } from '@liveseam/node-system';

type ToSource = (offset: number) => number;

const compiledFiles = new Map<string, ToSource>();

const lineStartsOf = (text: string): number[] => [
  0,
  ...Array.from(text.matchAll(/\r\n|[\n\r\u2028\u2029]/g), (end) => end.index + end[0].length),
];

/** `code` is our compiler's own output, which always ends in a base64 map. So no library has to load to find that. */
function readMap(source: string, code: string): ToSource {
  const { SourceMap } = process.getBuiltinModule('node:module');
  const map = new SourceMap(JSON.parse(atob(code.slice(code.lastIndexOf(',') + 1))));
  const [sourceLines, codeLines] = [lineStartsOf(source), lineStartsOf(code)];
  return (offset) => {
    const line = codeLines.findLastIndex((start) => start <= offset);
    const entry = map.findEntry(line, offset - codeLines[line]!);
    if (!('originalLine' in entry) || entry.originalLine === undefined) return 0;
    const intoToken = offset - codeLines[entry.generatedLine]! - entry.generatedColumn;
    return sourceLines[entry.originalLine]! + entry.originalColumn + intoToken;
  };
}

function moveRanges({ url, functions }: Profiler.ScriptCoverage): void {
  const toSource = url.startsWith('file:') ? compiledFiles.get(idOfUrl(url)) : undefined;
  if (!toSource) return;
  for (const range of functions.flatMap(({ ranges }) => ranges)) {
    range.startOffset = toSource(range.startOffset);
    range.endOffset = toSource(range.endOffset - 1) + 1;
  }
}

/**
 * Vitest has no hook between V8 and its coverage provider, so we wrap the inspector's `post`, through which it asks V8.
 * Vitest 3 uses the form with a callback, and later versions the one with a promise.
 */
function watchInspector(): void {
  const { Session } = process.getBuiltinModule('node:inspector');
  const { Session: PromiseSession } = process.getBuiltinModule('node:inspector/promises');
  const post = Session.prototype.post as (...args: unknown[]) => void;
  function postAndMove(this: unknown, method: string, ...args: unknown[]): void {
    if (method !== 'Profiler.takePreciseCoverage') return post.call(this, method, ...args);
    const callback = args.pop() as (error: unknown, coverage: unknown) => void;
    post.call(this, method, ...args, (error: unknown, coverage?: Profiler.TakePreciseCoverageReturnType) => {
      coverage?.result.forEach(moveRanges);
      callback(error, coverage);
    });
  }
  Object.assign(Session.prototype, { post: postAndMove });
  Object.assign(PromiseSession.prototype, {
    post: process.getBuiltinModule('node:util').promisify(postAndMove),
  });
}

/** Has the ranges that V8 counts in `code` reported as ranges of `source`. */
export function countAsSource(file: string, source: string, code: string): void {
  if (compiledFiles.size === 0) watchInspector();
  compiledFiles.set(idOfFile(file), readMap(source, code));
}
