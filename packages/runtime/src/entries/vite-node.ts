// The runtime in Vitest's Node workers.
import type * as Compiler from '@liveseam/compiler';
import type { Options, Realm } from '@liveseam/protocol';
import { createFileFilter } from '../../../babel-plugin/src/files';
import type { Host } from '../host';
import { Module, noteRunnersModules } from '../hosts/node-require';
import { compileCommonJs, requireAt } from '../hosts/vite-commonjs';
import { createViteNodeHost } from '../hosts/vite-node';
import { startViteRealm } from './vite-realm';

export { connect } from '../hosts/vite-server';

const requireOwn = Module.createRequire(__filename);

let loaded: typeof Compiler | undefined;
const compiler = (): typeof Compiler => (loaded ??= requireOwn('./liveseam-compiler.js') as typeof Compiler);

let spies: Pick<Host, 'fn'> | undefined;
const fn: Host['fn'] = (implementation) =>
  (spies ??= requireOwn('./liveseam-spies.js') as Host).fn(implementation);

let realm: Realm | undefined;

export function start(options: Options, root: string): Realm {
  if (realm) return realm;
  noteRunnersModules();
  const skipReason = createFileFilter(options, root);
  compileCommonJs(skipReason, (request) => compiler().compile(request));
  return (realm = startViteRealm(createViteNodeHost({ compiler, fn }), requireAt));
}
