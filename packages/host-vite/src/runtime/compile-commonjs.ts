// Under Vitest a project's .cjs files are Node's to load, so that `import` and `require` give one instance.
// Vite never sees them, so they are compiled here.
import type { Settings } from '@liveseam/babel-plugin/files';
import { wrapCompile } from '@liveseam/commonjs/internals';
import { type Compiler, idOfFile } from '@liveseam/node-system';
import { packageOf } from '@liveseam/protocol';
import { failure, host } from '@liveseam/runtime';
import { askToInstrument, throughServer } from './server-line';
import { transport } from './transport';
import { countAsSource } from './v8-coverage';
import { coverageProvider } from './vitest-worker';

/** Sources with Istanbul's counters, by id. */
const instrumented = new Map<string, string>();

/** The files that have run without them. */
const uncounted = new Set<string>();

function warnOfCoverage(file: string, otherRemedy: string): void {
  const problem = `Istanbul does not count ${file}. Use the "v8" provider, or ${otherRemedy}.`;
  host().system.warn(failure('COVERAGE_UNMAPPED', problem).message);
}

export function compileCommonJs({ skipReason, optionsFor }: Settings, compiler: () => Compiler): void {
  const isOurs = (file: string): boolean =>
    file.endsWith('.cjs') &&
    !skipReason(file) &&
    host().inspector.exportsOf(idOfFile(file))?.format === 'commonjs';
  wrapCompile(
    (run) =>
      function (written, file, format) {
        const source = instrumented.get(idOfFile(file)) ?? written;
        const compiled = isOurs(file)
          ? compiler().compile({
              file,
              source,
              format: 'commonjs',
              claimed: false,
              options: optionsFor(file),
            })
          : undefined;
        if (compiled && !instrumented.has(idOfFile(file))) uncounted.add(idOfFile(file));
        // Vitest 3 has no module runner, in which an import could wait for the counters.
        if (compiled && coverageProvider() === 'istanbul' && transport() === throughServer)
          warnOfCoverage(file, 'Vitest 4 or later');
        if (compiled?.outline && coverageProvider() === 'v8') countAsSource(file, source, compiled.code);
        return run.call(this, compiled?.code ?? source, file, format);
      },
    // The pools `vmThreads` and `vmForks` have a CommonJS loader of their own, which has loaded this bundle.
    module,
  );
}

/** Vitest has Istanbul count a .cjs file that is imported. Only the server has the instrumenter and its settings. */
export async function instrumentCommonJs(id: string): Promise<void> {
  if (!id.endsWith('.cjs') || packageOf(id) || coverageProvider() !== 'istanbul') return;
  const source = await askToInstrument(id);
  instrumented.set(id, source);
  // A file that the coverage settings leave out comes back without counters.
  if (uncounted.delete(id) && /\bcov_\w+\(\)/.test(source))
    warnOfCoverage(id, 'import it before anything requires it');
}
