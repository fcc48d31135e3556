// Loads a file's leading imports with no names, such as `import 'dotenv/config'`, before its factories run.
import { isPackage, type LeadingLoad, quote } from '@liveseam/protocol';
import { host, tryResolve } from '../host/current';
import { readyOnDemand } from '../mocks/hoisted';
import { leadsToMockOf } from '../mocks/load-order';
import type { Mock } from '../mocks/mock';
import type { Importer } from '../modules/records';
import { failure } from '../support/errors';
import { linkImport, loadDeferred } from './importing';

function chooseFirst(
  importer: Importer,
  loads: LeadingLoad[],
  mocks: Mock[],
  paths: string[],
): LeadingLoad[] {
  const leadsToMock = leadsToMockOf(importer, mocks, paths);
  const chosen: LeadingLoad[] = [];
  for (const load of loads) {
    const id = tryResolve(load.path, importer, importer.kind);
    if (id === undefined) break;
    if (load.start && !leadsToMock(id)) chosen.push(load);
    // A later import may run ahead of a package that has to wait, but never ahead of project code.
    else if (!isPackage(id)) break;
  }
  return chosen;
}

export function requireFirst(importer: Importer, step: number, loads: LeadingLoad[], paths: string[]): void {
  for (const { start } of chooseFirst(importer, loads, readyOnDemand(importer, step), paths)) start!();
}

export async function importFirst(
  importer: Importer,
  step: number,
  loads: LeadingLoad[],
  paths: string[],
): Promise<void> {
  const mocks = readyOnDemand(importer, step);
  const ids = loads.flatMap(({ path, start }) => (start && tryResolve(path, importer, 'import')) ?? []);
  await Promise.all(ids.map((id) => host().inspector.explore(id)));
  for (const { path, start } of chooseFirst(importer, loads, mocks, paths))
    await loadDeferred(linkImport(importer, path), [], start as () => Promise<unknown>);
}

export function warnOfLateCode({ file }: Importer, path: string | null): void {
  const problem =
    path === null
      ? `A bundle runs the modules that ${file} mocks, and their imports, before its hoisted() can set a global.`
      : `${quote(path)} loads after the mocks of ${file} are made, since an alias or a computed path hides whether it leads to one.`;
  const remedy =
    path === null
      ? 'Set it in a module that the file imports first, with no names.'
      : 'To load it first, make it an earlier entry of the bundle. To keep this order, use await import().';
  host().system.warn(failure('CANNOT_HOIST', `${problem} ${remedy}`).message);
}
