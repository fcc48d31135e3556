// Under Vitest, we let Node load a project's .cjs files, so that `import` and `require` give the same instance.
// Vite never sees them, so they are compiled here.
import type { Settings } from '@liveseam/babel-plugin/files';
import { compileRequires } from '@liveseam/commonjs/internals';
import { idOfFile, loadCompiler } from '@liveseam/node-system';
import { isInPackage } from '@liveseam/protocol';
import { failure, host } from '@liveseam/runtime';
import { askToInstrument, throughServer, transport } from './connection';
import { countAsSource } from './v8-coverage';
import { coverageProvider } from './vitest-worker';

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
  const source = await askToInstrument(id);
  instrumented.set(id, source);
  // A file that the coverage settings leave out comes back without counters.
  if (uncounted.delete(id) && /\bcov_\w+\(\)/.test(source))
    warnOfCoverage(id, 'import it before anything requires it');
}
