// The runtime wherever Node is underneath: Jest, or Node itself.
import { keepRealm } from '@liveseam/protocol';
import { api } from '../api';
import { type Host, useHost } from '../host';
import { createJestHost } from '../hosts/jest';
import { type Compiler, createNodeHost } from '../hosts/node';
import { loaderServices } from '../hosts/node-import';
import { Module, type ModuleInternals } from '../hosts/node-require';
import { runtime } from '../runtime';

const isJest = Symbol.for('jest-native-promise') in globalThis;

// Jest's Module extends the real one. Outside its sandbox, the compiler loads once for all test files.
const inherited = Object.getPrototypeOf(Module) as Partial<ModuleInternals>;
const requireOutside = (inherited.createRequire ?? Module.createRequire)(__filename);
const compiler = (): Compiler => requireOutside('./liveseam-compiler.js') as Compiler;

let spies: Pick<Host, 'fn'> | undefined;
const fn: Host['fn'] = (implementation) =>
  (spies ??= requireOutside('./liveseam-spies.js') as Host).fn(implementation);

useHost(isJest ? createJestHost(compiler) : createNodeHost({ compiler, fn }));

export const realm = keepRealm({ api, runtime, services: loaderServices });
