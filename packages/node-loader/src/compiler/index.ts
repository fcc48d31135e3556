// The compiler behind the loader. All of it is synchronous: it runs inside Node's module hooks, on
// the main thread or on Node 20's hooks thread, and outside Jest's sandbox. A warm run loads no Babel.
export { compileHere } from './compile';
export { compileAndLookAhead as compile } from './compile-ahead';
export { exportsOf } from './exports-of';
export { isCompiling } from './observe/state';
export { outlineOf } from './outline-of';
export { skipReason } from './skip-reason';
export type { CompileRequest, Compiled } from './transform';
