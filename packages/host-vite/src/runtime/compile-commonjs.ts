// Under Vitest a project's .cjs files are Node's to load, so that `import` and `require` give one instance.
// Vite never sees them, so they are compiled here.
import type { Settings } from '@liveseam/babel-plugin/files';
import { wrapCompile } from '@liveseam/commonjs/internals';
import { type Compiler, idOfFile } from '@liveseam/node-system';
import { host } from '@liveseam/runtime';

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
        return run.call(this, compiled?.code ?? source, file, format);
      },
  );
}
