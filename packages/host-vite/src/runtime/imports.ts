// Where a module's imports lead, by the facts from Vite's server.
import { virtualId } from '@liveseam/protocol';
import { tryResolve } from '@liveseam/runtime';
import { knownOutline } from './facts';

export function idAt(specifier: string, file: string): string {
  return tryResolve(specifier, { file }, 'import') ?? virtualId(specifier, file);
}

export function importsOf(id: string, which: 'static' | 'all'): [specifier: string, id: string][] {
  const all = knownOutline(id)?.dependencies ?? [];
  return all
    .filter(({ eager, kind }) => kind === 'import' && (eager || which === 'all'))
    .map(({ specifier }) => [specifier, idAt(specifier, id)]);
}
