// The packages that compiled code loads itself. Resolving their paths can wait until a built-in is patched.
import { isOurs, isFileId } from '@liveseam/protocol';

const idsBySpecifier = new Map<string, () => string | undefined>();

export function noteIfPackage(specifier: string, idOf: () => string | undefined): void {
  const mayBePackage = specifier[0] !== '.' || specifier.includes('node_modules');
  if (mayBePackage && !isOurs(specifier)) idsBySpecifier.set(specifier, idOf);
}

/** The ids of the files by which they were entered. */
export const usersPackages = (): string[] =>
  [...idsBySpecifier.values()].flatMap((idOf) => idOf() ?? []).filter(isFileId);
