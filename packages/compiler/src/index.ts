// The compiler, as hosts see it. Every function is synchronous, because hosts call it inside Node's module hooks and
// inside `require`. Files are named by the system's own paths, not by ids.
export { compileAndLookAhead as compile } from './compile-ahead';
export { exportsOf, outlineOf } from './inspect';
export { formatOf } from './project/config-scope';
export { needsCompiling, otherSpellings } from './project/dialects';
export { memoisedByFile } from './project/memo';
export type { CompileRequest, Compiled } from './project/request';
export { compileAndCacheWith, compileWith } from './run-job';
export { isLeftOut, skipReason } from './skip-reason';
export type { BabelTools } from './thread/jobs';
