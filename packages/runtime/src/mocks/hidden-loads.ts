// Some runners choose related tests from the imports that are written in the files, before any code of ours runs. They
// skip a test that reaches the changed file only through the API. That test does not run then, so the warning comes when it does.
import { host, tryResolve } from '../host/current';
import type { Caller } from '../host/roles';
import { failure } from '../support/errors';
import { nodeOf } from './graph';

let hasWarned = false;

/** Mocked modules count too, since the runner knows of no mocks. */
function isImportedBelow(id: string, { file, context }: Caller): boolean {
  const files = new Set([file]);
  for (const each of files) {
    for (const edge of nodeOf(each, context).edges) files.add(edge.id);
    for (const path of host().inspector.outlineOf(each, false)?.writtenAsImports ?? [])
      files.add(tryResolve(path, { file: each }, 'import') ?? each);
  }
  return files.has(id);
}

function pathFrom(file: string, id: string): string {
  const [folders, steps] = [file.split('/').slice(0, -1), id.split('/')];
  const shared = [...folders, undefined].findIndex((folder, index) => folder !== steps[index]);
  return ('../'.repeat(folders.length - shared) || './') + steps.slice(shared).join('/');
}

/** `flags` are those with which the runner would skip the test. Warns once. */
export function warnUnlessImported(id: string, caller: Caller, flags: string[]): void {
  if (hasWarned || isImportedBelow(id, caller)) return;
  hasWarned = true;
  const problem = `No import shows that ${caller.file} loads ${id}, so ${flags.join(' or ')} may skip its tests.`;
  const line = `void (() => import(${JSON.stringify(pathFrom(caller.file, id))}));`;
  host().system.warn(
    failure('HIDDEN_DEPENDENCY', `${problem} Add this line to it, which never runs:\n  ${line}`).message,
  );
}
