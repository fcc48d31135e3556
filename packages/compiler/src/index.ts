// The compiler, as hosts see it. All of it is synchronous, since it runs inside Node's module hooks and `require`.
// It takes paths as the system spells them.
export { compileAndLookAhead as compile } from './compile-ahead';
export { exportsOf } from './exports-of';
export { compileAndCacheWith, compileWith } from './host-jobs';
export { isLeftOut } from './left-out';
export { outlineOf } from './outline-of';
export { memoisedByFile } from './project/file-memo';
export { formatOf } from './project/node-format';
export type { CompileRequest, Compiled } from './project/request';
export { needsCompiling, otherSpellings } from './project/typescript-paths';
export { skipReason } from './skip-reason';
export type { BabelTools } from './thread/jobs';
