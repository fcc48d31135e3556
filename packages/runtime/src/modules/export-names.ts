// A real module's export names, learnt without running it.
import { collectNames, type ExportNames } from '@liveseam/protocol';
import { host, tryResolve } from '../host/current';

const known = new Map<string, ExportNames | undefined>();

/** In watch mode, test files run again in the same process after their sources have changed. */
export const forgetExportNames = (): void => known.clear();

export function exportNames(id: string): ExportNames | undefined {
  const names =
    known.get(id) ??
    collectNames(id, {
      exportsOf: (each) => host().inspector.exportsOf(each),
      resolve: (specifier, file, kind) => tryResolve(specifier, { file }, kind),
    });
  known.set(id, names);
  return names;
}
