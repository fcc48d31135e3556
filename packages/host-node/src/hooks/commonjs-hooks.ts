// Compiles the files that Node's CommonJS loader runs. A require hook such as ts-node's or tsx's may have changed a
// file before we get it. Runs on the main thread.
import type NodeModule from 'node:module';
import { compileRequires, loadFile, type RequiredFile, wrapResolve } from '@liveseam/commonjs/internals';
import type { Compiled } from '@liveseam/compiler';
import { idOfFile, pathOf, urlOfId } from '@liveseam/node-system';
import { attempt, codedError } from '@liveseam/protocol';
import type { RuntimeServices } from '../messages';
import {
  compileFile,
  compileForStripping,
  compiler,
  formatIn,
  isSkipped,
  ownUrl,
  readSource,
  resolveAnySpelling,
} from './compile-file';
import { runSync } from './steps';

/** `converted`: a require hook has made CommonJS of an ES module. `compiled`: it has made some other change. */
type SourceOrigin = 'disk' | 'compiled' | 'converted';

function originOf({ file, source, format }: RequiredFile): SourceOrigin {
  const written = attempt(() => readSource(file));
  if (written?.trim() === source.trim()) return 'disk';
  const mayBeConverted = !format?.startsWith('module') && !/liveseam[/-]runtime/.test(source);
  return mayBeConverted && compiler.exportsOf(file)?.format === 'module' ? 'converted' : 'compiled';
}

function compileRequired(
  { file, source, format: given }: RequiredFile,
  origin: SourceOrigin,
): Compiled | undefined {
  const format = formatIn(given);
  // The hook may have dropped the `liveseam-ignore` comment, so the file on disk is asked.
  if (origin !== 'disk' && compiler.isLeftOut(file)) return undefined;
  if (origin === 'converted')
    return compileFile({ file, source, format: 'commonjs', claimed: true, isFinished: true });
  if (given?.endsWith('typescript')) return compileForStripping({ file, source, format });
  if (origin === 'compiled') return compileFile({ file, source, format, claimed: true });
  return compileFile({ file, source, format: format ?? compiler.formatOf(file), claimed: false });
}

/** Whether this file of Mocha's is requiring the module. Ask last: `parent` warns under `--pending-deprecation`. */
const isMochaLoading = ({ parent }: NodeModule, name: 'esm-utils' | 'mocha'): boolean =>
  /[/\\]mocha[/\\]lib[/\\](?:nodejs[/\\])?([\w-]+)/.exec(parent?.filename ?? '')?.[1] === name;

/**
 * A `require` of an ES module cannot wait for its hoisted mocks. Mocha's esm-utils.js tries `require` first, and falls
 * back on `import()` after this error.
 */
function sendMochaToImport(file: string): never {
  const error = Object.assign(new Error(`${file} is an ES module, and must be imported.`), {
    code: 'ERR_REQUIRE_ESM',
  });
  // For TypeScript, Mocha shows this error even if the import fails too. So it takes on the import's own error.
  if (/ts$/.test(file))
    import(urlOfId(idOfFile(file))).catch((real: Error) =>
      Object.assign(error, real, { message: real.message, stack: real.stack }),
    );
  throw error;
}

/** Mocha's mocha.js, which loads the files in serial watch mode, has no such fallback. */
const mochaCannotImport = (file: string): Error =>
  codedError(
    'UNSUPPORTED',
    `${file} is an ES module, and Mocha loads files only with require() here. ` +
      'With --watch, add --parallel. From a script, await mocha.loadFilesAsync() before mocha.run(). ' +
      'Before Mocha 7.1, update Mocha.',
  );

/**
 * On older versions of Node, no hook sees the imports of a required ES module. So those modules are required first,
 * which compiles them, and the two specifiers that only our hooks can resolve are replaced by URLs.
 */
function prepareWithoutHooks(code: string, file: string, services: RuntimeServices): string {
  for (const id of services.planRequire(idOfFile(file))) loadFile(pathOf(id));
  return code
    .replace(/(?<=from )"liveseam\/runtime"/, () => JSON.stringify(ownUrl('liveseam-runtime.mjs')))
    .replace(/(?<=from )"liveseam\/self"/, () => JSON.stringify(urlOfId(idOfFile(file))));
}

export function installCommonJsHooks(services: RuntimeServices, hooksSeeRequire: boolean): void {
  compileRequires((required) => {
    const { file, format: given, module } = required;
    if (isSkipped(file)) return undefined;
    const origin = originOf(required);
    if (origin === 'converted' && compiler.formatOf(file) === 'module' && isMochaLoading(module, 'esm-utils'))
      sendMochaToImport(file);
    const compiled = compileRequired(required, origin);
    if (!compiled) return undefined;

    const format = compiled.outline?.format ?? formatIn(given);
    if (format === 'module' && isMochaLoading(module, 'esm-utils')) sendMochaToImport(file);
    if (format === 'module' && isMochaLoading(module, 'mocha')) throw mochaCannotImport(file);
    const lacksHooks = format === 'module' && !hooksSeeRequire;
    const code = lacksHooks ? prepareWithoutHooks(compiled.code, file, services) : compiled.code;
    return { code, format: format && given?.endsWith('typescript') ? `${format}-typescript` : format };
  });

  wrapResolve(
    (resolve) =>
      function (request, parent, ...rest) {
        const next = (spelling: string): string => resolve.call(this, spelling, parent, ...rest);
        return runSync(resolveAnySpelling<string>(request, parent?.filename, next));
      },
  );
}
