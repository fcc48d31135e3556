// The project's files that Node loads, and Vite never sees. We leave .cjs files to Node on purpose, so that `import`
// and `require` give the same instance, and compile them here. Any other such file stays uncompiled.
import { optsOut, type Settings } from '@liveseam/babel-plugin/files';
import { compileRequires } from '@liveseam/commonjs/internals';
import { idOfFile, isProjectSource, loadCompiler, overlookedFile, pathOf } from '@liveseam/node-system';
import { isInPackage } from '@liveseam/protocol';
import { failure, host } from '@liveseam/runtime';
import { askServer, throughServer, transport } from './connection';
import { isMockedByVitest } from './graph';
import { countAsSource } from './v8-coverage';
import { coverageProvider, isExternalised } from './vitest-worker';

// Taken now, before a test can spy on it.
const { readFileSync } = process.getBuiltinModule('node:fs');

/** By id, sources with Istanbul's counters. Each is fetched before the file's import, since `require` cannot await. */
const instrumented = new Map<string, string>();

/** The files that have run without those counters. */
const uncounted = new Set<string>();

function warnOfCoverage(file: string, otherRemedy: string): void {
  const problem = `Istanbul does not count ${file}. Use the "v8" provider, or ${otherRemedy}.`;
  host().system.warn(failure('COVERAGE_UNMAPPED', problem).message);
}

export function compileCommonJs({ skipReason, optionsFor }: Settings): void {
  // The pools `vmThreads` and `vmForks` have a CommonJS loader of their own. It has loaded this bundle, so passing our
  // own `module` wraps that loader too.
  compileRequires(({ file, source: written }) => {
    const id = idOfFile(file);
    const source = instrumented.get(id) ?? written;
    if (!file.endsWith('.cjs') || skipReason(file) || host().inspector.exportsOf(id)?.format !== 'commonjs')
      return { code: source };
    const request = { file, source, claimed: false, options: optionsFor(file) };
    const { code, outline } = loadCompiler().compile({ ...request, format: 'commonjs' });
    if (!instrumented.has(id)) uncounted.add(id);
    // Vitest 3 has no module runner, in which an import could wait for the counters.
    if (coverageProvider() === 'istanbul' && transport() === throughServer)
      warnOfCoverage(file, 'Vitest 4 or later');
    if (outline && coverageProvider() === 'v8') countAsSource(file, source, code);
    return { code };
  }, module);
}

/**
 * Without us, Istanbul counts a .cjs file that is imported. Only the server can add the counters, so it is asked to.
 */
export async function instrumentCommonJs(id: string): Promise<void> {
  if (!id.endsWith('.cjs') || isInPackage(id) || coverageProvider() !== 'istanbul') return;
  const source = await askServer<string>({ instrument: id });
  instrumented.set(id, source);
  // A file that the coverage settings leave out comes back without counters.
  if (uncounted.delete(id) && /\bcov_\w+\(\)/.test(source))
    warnOfCoverage(id, 'import it before anything requires it');
}

/** Fills `SetUp.overlookedFile`. A file may be left to Node by `server.deps.external`, or by being required. */
export function fileLeftToNode({ skipReason }: Settings, exports: object, id?: string): string | undefined {
  const isLeftOut = (file: string): boolean =>
    skipReason(file) !== undefined || optsOut(readFileSync(pathOf(file), 'utf8'));
  const isExternal = id !== undefined && isProjectSource(id) && isExternalised(id) && !isMockedByVitest(id);
  if (!isExternal) return overlookedFile(exports, undefined, isLeftOut);
  return isLeftOut(id) ? undefined : id;
}
