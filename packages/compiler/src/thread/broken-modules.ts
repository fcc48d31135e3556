// Node keeps the place of a syntax error in an ES module in a hidden field, which does not cross to another thread.

const Module = process.getBuiltinModule('node:module');

/** The stack of a CommonJS file's syntax error starts with its path, and that of `JSON.parse` has the caller's. */
const WITHOUT_PLACE = /^SyntaxError.*\n\s+at .*node:internal\/modules\//;

export function nameBrokenModules(): void {
  const real = Module.prototype.require;
  Module.prototype.require = function (this: NodeJS.Module, request: string): unknown {
    try {
      return real.call(this, request);
    } catch (error) {
      if (error instanceof SyntaxError && WITHOUT_PLACE.test(error.stack ?? '')) {
        const place = `In ${request}, or in a module that it imports`;
        error.stack = `${place}:\n${error.stack}`;
        error.message = `${place}: ${error.message}`;
      }
      throw error;
    }
  };
}
