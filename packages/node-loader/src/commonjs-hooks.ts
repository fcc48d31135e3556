// Compiles what the CommonJS loader runs. Runs on the main thread.
import { urlOfId } from '../../runtime/src/hosts/files';
import type { CommonJsModule, ModuleInternals } from '../../runtime/src/hosts/node-require';
import type { LoaderServices } from '../../runtime/src/hosts/routes';
import type { Format } from '../../runtime/src/outline';
import { compileFile, compiler, ownUrl } from './compile-file';
import { otherSpellings } from './typescript-paths';

const Module = process.getBuiltinModule('node:module') as unknown as ModuleInternals;

/** Mocha tries require() first, which cannot wait for hoisted mocks, and imports a file if that fails. */
function sendMochaToImport(file: string): never {
  const error = Object.assign(new Error(`${file} is an ES module, and must be imported.`), {
    code: 'ERR_REQUIRE_ESM',
  });
  // For TypeScript, Mocha shows this error even if it is the import that fails.
  if (/ts$/.test(file))
    import(urlOfId(file)).catch((real: Error) =>
      Object.assign(error, real, { message: real.message, stack: real.stack }),
    );
  throw error;
}

const isMochaLoading = ({ parent }: CommonJsModule): boolean =>
  /[/\\]mocha[/\\]lib[/\\]/.test(parent?.filename ?? '');

/** On Node 20 no hook sees the imports of a required ES module, so they are made to need none. */
function prepareWithoutHooks(code: string, module: CommonJsModule, services: LoaderServices): string {
  for (const id of services.planRequire(module.filename)) Module._load(id, null);
  return code
    .replace(/(?<=from )"liveseam\/runtime"/, () => JSON.stringify(ownUrl('liveseam-runtime.mjs')))
    .replace(/(?<=from )"liveseam:self"/, () => JSON.stringify(urlOfId(module.filename)));
}

export function installCommonJsHooks(services: LoaderServices, hooksSeeRequire: boolean): void {
  const { _compile: run } = Module.prototype;
  Module.prototype._compile = function (source, file, given) {
    // Ours has no file, and the compiler's own dependencies must not be compiled.
    if (compiler.isCompiling() || file !== this.filename) return run.call(this, source, file, given);
    const format = /^(module|commonjs)/.exec(given ?? '')?.[0] as Format | undefined;
    const stripsTypes = given?.endsWith('typescript') ?? false;
    const compiled = compileFile({ file, source, format, claimed: stripsTypes });
    if (!compiled) return run.call(this, source, file, given);

    const output = compiled.outline?.format ?? format;
    if (output === 'module' && isMochaLoading(this)) sendMochaToImport(file);
    const code =
      output === 'module' && !hooksSeeRequire
        ? prepareWithoutHooks(compiled.code, this, services)
        : compiled.code;
    return run.call(this, code, file, output && stripsTypes ? `${output}-typescript` : (output ?? given));
  };

  const { _resolveFilename: resolve } = Module;
  Module._resolveFilename = function (request, parent, ...rest) {
    try {
      return resolve.call(this, request, parent, ...rest);
    } catch (error) {
      for (const spelling of otherSpellings(request, parent?.filename ?? '')) {
        try {
          return resolve.call(this, spelling, parent, ...rest);
        } catch {
          // The error for the user's own spelling is the one to show.
        }
      }
      throw error;
    }
  };
}
