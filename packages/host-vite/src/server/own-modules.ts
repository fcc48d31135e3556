// The sources of the modules through which compiled code reaches the runtime.
import { fileURLToPath } from 'node:url';
import type { DevEnvironment } from 'vite';
import { idOfFile } from '@liveseam/node-system';
import { encodeOptions, type ViteOptions } from '@liveseam/protocol';
import { instanceIn, ownModuleAt, ownUrl, readMissingId, readTestRunnerId } from '../ids';
import { isCompiling } from './api-use';
import type { Noted } from './vitest-config';

declare const LIVESEAM_EXPORTS: Record<'api' | 'runtime', string[]>;

const text = JSON.stringify;
const ownFile = (name: string): string => idOfFile(fileURLToPath(new URL(name, import.meta.url)));

export const OWN_FOLDER = ownFile('.');

/** Whether a module depends on the state of this run, and so must stay out of Vitest's cache. */
export const isMadeForOneRun = (id: string): boolean =>
  instanceIn(id) !== undefined || ['named-paths', 'message', 'stand-in'].includes(ownModuleAt(id)!);

/** Vitest runs every environment in Node's module runner, except the one that it serves to a browser. */
export const isInModuleRunner = ({ config }: DevEnvironment): boolean =>
  config.consumer === 'server' || config.dev.moduleRunnerTransform === true;

/** In Node, the runtime is loaded with `require`, so that `vi.resetModules()` does not reset it. */
function realmSource(environment: DevEnvironment, options: ViteOptions): string {
  if (isInModuleRunner(environment)) {
    const file = text(ownFile('liveseam-vitest.js'));
    const { root } = environment.config;
    // The worker compiles .cjs files itself.
    const forWorker = isCompiling(root, options) ? options : { ...options, include: [], exclude: /./ };
    return `import { createRequire } from 'node:module';
const { start, connect } = createRequire(${file})(${file});
const realm = start(${text(encodeOptions(forWorker))}, ${text(root)});
export { realm, connect };`;
  }
  const { DEBUG, LIVESEAM_UNUSED_MOCKS } = process.env;
  const file = text(ownFile('liveseam-vitest.browser.mjs'));
  return `import { start } from ${file};\nexport { connect } from ${file};\nexport const realm = start(${text({ DEBUG, LIVESEAM_UNUSED_MOCKS })});`;
}

const IMPORT_OF_REALM = `import { realm } from ${text(ownUrl('realm'))};`;

const entrySource = (part: keyof typeof LIVESEAM_EXPORTS): string =>
  `${IMPORT_OF_REALM}\nexport const { ${LIVESEAM_EXPORTS[part].join(', ')} } = realm.${part};`;

// Plain properties, since the module runner turns each `export` into a getter, which every lookup would have to call.
const RUNTIME_IN_MODULE_RUNNER = `${IMPORT_OF_REALM}\nObject.assign(__vite_ssr_exports__, realm.runtime);`;

// This is not part of the `realm` module, which every file imports. Modules that are loaded through `load` count as its
// imports, and Vite's runner would take each of them for a cycle.
const connectionSource = ({
  liveseamWasAskedToClear = [],
}: Noted): string => `import * as vitest from 'vitest';
import { connect } from ${text(ownUrl('realm'))};
connect({ vitest, wasAskedToClear: ${text(liveseamWasAskedToClear)}, load: (url) => import(/* @vite-ignore */ url) });`;

/**
 * Node keeps one instance of a CommonJS file, so the runtime makes the copy, and fills this module's exports from it.
 */
export const commonJsCopySource = (id: string, instance: string): string =>
  `${IMPORT_OF_REALM}\nrealm.services.fillFromCopy(__vite_ssr_exports__, ${text(id)}, ${text(instance)});`;

/** `own` is the path of the user's class of test runner, if the config names one. */
const testRunnerSource = (own: string | null): string => `import * as vitest from 'vitest';
import ${text(ownUrl('connection'))};
${IMPORT_OF_REALM}
${own === null ? 'const Base = vitest.TestRunner;' : `import Base from ${text(own)};`}
export default realm.services.reusingWorkers(Base, vitest, import.meta.resolve);`;

function missingSource(id: string): string {
  const message = text(`Cannot find module '${readMissingId(id)[0]}'`);
  return `throw Object.assign(new Error(${message}), { code: 'ERR_MODULE_NOT_FOUND' });`;
}

/** For the generated modules that are the same in every run. */
export function ownSource(id: string, environment: DevEnvironment, options: ViteOptions): string | undefined {
  const name = ownModuleAt(id);
  if (name === 'missing') return missingSource(id);
  if (name === 'test-runner') return testRunnerSource(readTestRunnerId(id));
  if (name === 'realm') return realmSource(environment, options);
  if (name === 'connection') return connectionSource(environment.getTopLevelConfig() as Noted);
  if (name === 'runtime' && isInModuleRunner(environment)) return RUNTIME_IN_MODULE_RUNNER;
  return name === 'api' || name === 'runtime' ? entrySource(name) : undefined;
}
