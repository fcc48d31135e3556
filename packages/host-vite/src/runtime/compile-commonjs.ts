// Under Vitest a project's .cjs files are Node's to load, so that `import` and `require` give one instance.
// Vite never sees them, so they are compiled here.
import type { Settings } from '@liveseam/babel-plugin/files';
import { wrapCompile } from '@liveseam/commonjs/internals';
import { type Compiler, idOfFile } from '@liveseam/node-system';
import { host } from '@liveseam/runtime';
import { countAsSource } from './v8-coverage';
import { isV8CoverageOn } from './vitest-worker';

export function compileCommonJs({ skipReason, optionsFor }: Settings, compiler: () => Compiler): void {
  const isOurs = (file: string): boolean =>
    file.endsWith('.cjs') &&
    !skipReason(file) &&
    host().inspector.exportsOf(idOfFile(file))?.format === 'commonjs';
  wrapCompile(
    (run) =>
      function (source, file, format) {
        const compiled = isOurs(file)
          ? compiler().compile({
              file,
              source,
              format: 'commonjs',
              claimed: false,
              options: optionsFor(file),
            })
          : undefined;
        if (compiled?.outline && isV8CoverageOn()) countAsSource(file, source, compiled.code);
        return run.call(this, compiled?.code ?? source, file, format);
      },
  );
}
