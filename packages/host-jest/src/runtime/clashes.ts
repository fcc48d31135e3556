// Reports two paths that the user means as different modules, and that Jest takes for one. Jest ignores queries
// (`./a.svg?raw`), and its moduleNameMapper may send many paths to one stub.
//
// Code in the sandbox cannot read the mapper's rules, so we compare each path with the file that it led to.
import { followPath, isFileId, quote } from '@liveseam/protocol';
import { failure, type WrittenPath } from '@liveseam/runtime';

const withoutExtension = (path: string): string => path.replace(/(?<=[^/.])\.[^./]*$/, '');

/** The path's query or hash. Empty if the `?` or `#` is part of the file's name. */
const queryOf = (specifier: string, id: string): string =>
  /[?#]/.test(id) ? '' : (/(?<=.)[?#].*/s.exec(specifier)?.[0] ?? '');

/**
 * If moduleNameMapper has sent the path to an unrelated file, such as `./a.css` to `stub.js`: the path, made absolute
 * if it was relative. Otherwise undefined.
 */
function mappedName({ specifier, from }: WrittenPath, id: string): string | undefined {
  const path = specifier.slice(0, specifier.length - queryOf(specifier, id).length);
  if (path.startsWith('.')) {
    // The path may leave out the extension or `/index`, or spell a TypeScript file with `.js`.
    const written = followPath(path, from.file);
    const stem = withoutExtension(written);
    const namesFile =
      withoutExtension(id) === stem || id.startsWith(`${written}.`) || id.startsWith(`${written}/`);
    return namesFile ? undefined : written;
  }
  // An alias or a package name normally ends in the name of the file, or of a folder above it.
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

/**
 * Throws if Jest would drop a query that matters. It does not matter for a mock without a query, which answers every
 * query, or for a path that the config maps to a stub.
 */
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
