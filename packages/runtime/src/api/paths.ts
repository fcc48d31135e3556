// Turns a path that the user gave to the API into ids.
import { quote, virtualId } from '@liveseam/protocol';
import { host, tryResolve } from '../host/current';
import type { ModuleIds } from '../mocks/mock';
import { compiledPath } from '../modules/importers';
import type { Importer } from '../modules/records';
import { failure, suggest } from '../support/errors';
import { isPromise } from '../support/values';

function checkIsPath(path: unknown): asserts path is string {
  if (typeof path === 'string' && path !== '') return;
  const given = typeof path === 'string' ? 'an empty string' : typeof path;
  const hint = isPromise(path)
    ? ' An import() stands for a path only if it is written in the call itself.'
    : '';
  throw failure('BAD_ARGUMENT', `Expected the path of a module, but got ${given}.${hint}`);
}

function unresolved(importer: Importer, path: string, cause: unknown): unknown {
  if ((cause as { code?: string }).code?.startsWith('LIVESEAM_')) return cause;
  const guess = suggest(path, host().resolver.neighbours(path, importer));
  const remedy =
    'Write it as an import in that file would, or pass { virtual: true } if the module does not exist.';
  return failure(
    'UNRESOLVED',
    `Cannot resolve ${quote(path)} from ${importer.file}.${guess} ${remedy}`,
    undefined,
    cause,
  );
}

export function resolvePath(importer: Importer, path: unknown, virtual = false): ModuleIds {
  checkIsPath(path);
  const { resolver } = host();
  const specifier = compiledPath(importer, path);
  let id: string;
  try {
    id = resolver.resolve(specifier, importer, importer.kind);
  } catch (cause) {
    if (!virtual) throw unresolved(importer, path, cause);
    resolver.checkVirtual(importer, specifier);
    return [virtualId(specifier, importer.file)];
  }
  const otherKind = importer.kind === 'import' ? 'require' : 'import';
  const other = /^[./]/.test(specifier) ? id : tryResolve(specifier, importer, otherKind);
  return other === undefined || other === id ? [id] : [id, other];
}
