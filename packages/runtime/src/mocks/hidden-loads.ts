// Some runners choose related tests from the imports that are written in the files, before any code of ours runs. They
// would skip a test that reaches the changed file only through our API, as with `importWith`. A skipped test can give
// no warning, so we warn in an ordinary run.
import { host, tryResolve } from '../host/current';
import type { Caller } from '../host/roles';
import { failure } from '../support/errors';
import { idsOf, nodeOf, walk } from './graph';

let hasWarned = false;

/** Mocked modules count too, since the runner knows of no mocks. */
function isImportedBelow(id: string, { file, context }: Caller): boolean {
  const writtenIn = (each: string): string[] =>
    (host().inspector.outlineOf(each, false)?.writtenAsImports ?? []).flatMap(
      (path) => tryResolve(path, { file: each }, 'import') ?? [],
    );
  return walk([file], (each) => [...idsOf(nodeOf(each, context).edges), ...writtenIn(each)]).has(id);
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
