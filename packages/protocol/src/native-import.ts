// `liveseam/register` runs the runtime's bundle as a script of node:vm, so that V8 can reuse its bytecode. Such a
// script cannot use `import()` without a warning from Node, so it is handed this function from the compiler's bundle.
declare const importForBundle: typeof nativeImport | undefined;

/** Every `import()` of the runtime on Node must go through this. */
export function nativeImport(url: string, isJson = false): Promise<unknown> {
  if (typeof importForBundle === 'function') return importForBundle(url, isJson);
  return isJson ? import(url, { with: { type: 'json' } }) : import(url);
}
