// Jest keeps one mock for each file. It ignores queries, and its moduleNameMapper may send many paths to one stub.
// It does not tell a sandbox which rules it has applied, so a path is compared with where it led.
import { followPath, isFileId, quote } from '@liveseam/protocol';
import { failure, type WrittenPath } from '@liveseam/runtime';

const withoutExtension = (path: string): string => path.replace(/(?<=[^/.])\.[^./]*$/, '');

/** Nothing if the `?` or `#` is part of the file's name. */
const queryOf = (specifier: string, id: string): string =>
  /[?#]/.test(id) ? '' : (/(?<=.)[?#].*/s.exec(specifier)?.[0] ?? '');

/** For a path that does not name the file at which it ends: what it does name, spelt the same from any importer. */
function mappedName({ specifier, from }: WrittenPath, id: string): string | undefined {
  const path = specifier.slice(0, specifier.length - queryOf(specifier, id).length);
  if (path.startsWith('.')) {
    // It may leave out the extension or the index, or spell a TypeScript file with .js.
    const written = followPath(path, from.file);
    const stem = withoutExtension(written);
    const namesFile =
      withoutExtension(id) === stem || id.startsWith(`${written}.`) || id.startsWith(`${written}/`);
    return namesFile ? undefined : written;
  }
  // An alias or a package's name ends in the name of the file, or of a folder above it.
  const last = path.slice(path.lastIndexOf('/') + 1).replace(/^[#@~$]/, '');
  const parts = withoutExtension(id).split('/');
  return parts.includes(last) || parts.includes(withoutExtension(last)) ? undefined : path;
}

function remedyForClash(id: string, one: WrittenPath, other: WrittenPath): string | undefined {
  const [first, second] = [mappedName(one, id), mappedName(other, id)];
  if (first !== undefined && second !== undefined && first !== second)
    return 'Map each to a file of its own in "moduleNameMapper", or mock only one.';
  return queryOf(one.specifier, id) === queryOf(other.specifier, id)
    ? undefined
    : 'Its mocks ignore queries, so mock only one, or map each to a file of its own in "moduleNameMapper".';
}

export function checkSameModule(id: string, one: WrittenPath, other: WrittenPath): void {
  const remedy = isFileId(id) ? remedyForClash(id, one, other) : undefined;
  if (remedy === undefined) return;
  const problem = `${one.from.file} names ${quote(one.specifier)} while ${quote(other.specifier)} is mocked, and Jest takes both for ${id}.`;
  throw failure('UNSUPPORTED', `${problem} ${remedy}`);
}

/** A mock of the whole file answers each of its queries. A path that the config maps to a stub means that stub. */
export function checkQuery(id: string, path: WrittenPath, mocked?: string): void {
  const { specifier, from } = path;
  const lost = queryOf(mocked ?? specifier, id);
  if (lost === '' || !isFileId(id) || mappedName(path, id) !== undefined) return;
  if (mocked !== undefined && queryOf(specifier, id) === lost) return;
  const problem =
    mocked === undefined
      ? `Jest would load ${quote(specifier)} for ${from.file} without its query.`
      : `Jest gives ${from.file} the mock of ${quote(mocked)} for ${quote(specifier)} too.`;
  throw failure(
    'UNSUPPORTED',
    `${problem} Leave the query out, or map that path to a file of its own in "moduleNameMapper".`,
  );
}
