// Vitest's browser mode: native ES modules, and nothing else.
import { quote } from '@liveseam/protocol';
import { failure } from '../errors';
import type { Host, Origin } from '../host';
import { viteHost } from './vite';

/** Vite's ids have forward slashes on every system. */
function virtualId(specifier: string, { file }: Origin): string {
  if (!/^\.\.?\//.test(specifier)) return `virtual:${specifier}`;
  const parts = file.split('/').slice(0, -1);
  for (const part of specifier.split('/')) {
    if (part === '..') parts.pop();
    else if (part !== '.') parts.push(part);
  }
  return `virtual:${parts.join('/')}`;
}

const noRequire = (what: string, instead: string): Error =>
  failure('UNSUPPORTED', `A browser has no require(), so ${what}. Use await ${instead}().`);

export const createViteBrowserHost = (fn: Host['fn'], env: Record<string, string | undefined>): Host => ({
  ...viteHost,
  fn,
  virtualId,
  checksImportedNames: true,
  kindFor: () => 'import',
  async importIn(context, id, real) {
    if (!real || !id.startsWith('node:')) return viteHost.importIn(context, id, real);
    const problem = `A browser has no ${quote(id)}, so there is no real module to start from.`;
    throw failure('UNSUPPORTED', `${problem} Mock it with a factory that takes no parameter.`);
  },
  requireIn: (_context, _id, shared) => shared(),
  requireReal(id) {
    throw noRequire(`${quote(id)} cannot be loaded at once`, 'importActual');
  },
  checkFresh(kind) {
    if (kind === 'require') throw noRequire('requireWith() cannot work', 'importWith');
  },
  env: (name) => env[name],
  warn: console.warn.bind(console),
});
