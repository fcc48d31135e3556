// Compiles what the CommonJS loader runs. Runs on the main thread.
import type NodeModule from 'node:module';
import { loadFile, wrapCompile, wrapResolve } from '@liveseam/commonjs/internals';
import { idOfFile, pathOf, urlOfId } from '@liveseam/node-system';
import { codedError } from '@liveseam/protocol';
import type { RuntimeServices } from '../messages';
import { compiler, formatIn, isSkipped, ownUrl } from './compile-file';
import { compileRequired, originOf } from './compile-required';

/** Mocha tries require() first, which cannot wait for hoisted mocks, and imports a file if that fails. */
function sendMochaToImport(file: string): never {
  const error = Object.assign(new Error(`${file} is an ES module, and must be imported.`), {
    code: 'ERR_REQUIRE_ESM',
  });
  // For TypeScript, Mocha shows this error even if it is the import that fails.
  if (/ts$/.test(file))
    import(urlOfId(idOfFile(file))).catch((real: Error) =>
      Object.assign(error, real, { message: real.message, stack: real.stack }),
    );
  throw error;
}

const mochaCannotImport = (file: string): Error =>
  codedError(
    'UNSUPPORTED',
    `${file} is an ES module, and Mocha loads files only with require() here. ` +
      'With --watch, add --parallel. From a script, await mocha.loadFilesAsync() before mocha.run(). ' +
      'Before Mocha 7.1, update Mocha.',
  );

/** Mocha's esm-utils.js can fall back on import(). Its mocha.js, which serial watch mode uses, cannot. */
const isMochaLoading = ({ parent }: NodeModule, part: 'esm-utils' | 'mocha'): boolean =>
  /[/\\]mocha[/\\]lib[/\\](?:nodejs[/\\])?([\w-]+)/.exec(parent?.filename ?? '')?.[1] === part;

/** Where no hook sees the imports of a required ES module, they are made to need none. */
function prepareWithoutHooks(code: string, module: NodeModule, services: RuntimeServices): string {
  for (const id of services.planRequire(idOfFile(module.filename))) loadFile(pathOf(id));
  return code
    .replace(/(?<=from )"liveseam\/runtime"/, () => JSON.stringify(ownUrl('liveseam-runtime.mjs')))
    .replace(/(?<=from )"liveseam\/self"/, () => JSON.stringify(urlOfId(idOfFile(module.filename))));
}

function compileAsTheyRun(services: RuntimeServices, hooksSeeRequire: boolean): void {
  wrapCompile(
    (run) =>
      function (source, file, given) {
        // The module that `requireBoxed` makes has no file.
        if (file !== this.filename || isSkipped(file)) return run.call(this, source, file, given);
        const origin = originOf(file, source, given);
        if (
          origin === 'converted' &&
          compiler.formatOf(file) === 'module' &&
          isMochaLoading(this, 'esm-utils')
        )
          sendMochaToImport(file);
        const compiled = compileRequired(file, source, given, origin);
        if (!compiled) return run.call(this, source, file, given);

        const output = compiled.outline?.format ?? formatIn(given);
        const stripsTypes = given?.endsWith('typescript') ?? false;
        if (output === 'module' && isMochaLoading(this, 'esm-utils')) sendMochaToImport(file);
        if (output === 'module' && isMochaLoading(this, 'mocha')) throw mochaCannotImport(file);
        const code =
          output === 'module' && !hooksSeeRequire
            ? prepareWithoutHooks(compiled.code, this, services)
            : compiled.code;
        return run.call(this, code, file, output && stripsTypes ? `${output}-typescript` : (output ?? given));
      },
  );
}

function resolveTypeScriptSpellings(): void {
  wrapResolve(
    (resolve) =>
      function (request, parent, ...rest) {
        try {
          return resolve.call(this, request, parent, ...rest);
        } catch (error) {
          for (const spelling of compiler.otherSpellings(request, parent?.filename ?? '')) {
            try {
              return resolve.call(this, spelling, parent, ...rest);
            } catch {
              // The error for the user's own spelling is the one to show.
            }
          }
          throw error;
        }
      },
  );
}

export function installCommonJsHooks(services: RuntimeServices, hooksSeeRequire: boolean): void {
  compileAsTheyRun(services, hooksSeeRequire);
  resolveTypeScriptSpellings();
}
