// The sources of the modules through which compiled code reaches the runtime.
import { fileURLToPath } from 'node:url';
import type { DevEnvironment } from 'vite';
import { idOfFile } from '@liveseam/node-system';
import { encodeOptions, type Options } from '@liveseam/protocol';
import {
  API_URL,
  CONNECTION_URL,
  fileOf,
  instanceIn,
  MENTIONS_URL,
  MESSAGE_URL,
  MISSING_URL,
  queryOf,
  readMissingId,
  REALM_URL,
  RUNTIME_URL,
  STAND_IN_URL,
} from '../ids';
import type { Router } from './router';
import type { Noted } from './vitest-config';

declare const LIVESEAM_EXPORTS: Record<'api' | 'runtime', string[]>;

const text = JSON.stringify;
const ownFile = (name: string): string => idOfFile(fileURLToPath(new URL(name, import.meta.url)));

export const OWN_FOLDER = ownFile('.');

const ENTRY_URLS = new Map([
  ['liveseam', API_URL],
  ['liveseam/runtime', RUNTIME_URL],
]);

export const entryUrlOf = (specifier: string): string | undefined => ENTRY_URLS.get(specifier);

export const isMadeForOneRun = (id: string): boolean =>
  instanceIn(id) !== undefined ||
  [MENTIONS_URL, MESSAGE_URL, STAND_IN_URL].some((url) => id.startsWith(`\0${url}`));

/** Vitest runs every environment in Node, but for the one that it serves to a browser. */
export const isInModuleRunner = ({ config }: DevEnvironment): boolean =>
  config.consumer === 'server' || config.dev.moduleRunnerTransform === true;

/** Node's cache holds the runtime, so that `vi.resetModules()` leaves it alone. */
function realmSource(environment: DevEnvironment, options: Options): string {
  if (isInModuleRunner(environment)) {
    const file = text(ownFile('liveseam-vitest.js'));
    return `import { createRequire } from 'node:module';
const { start, connect } = createRequire(${file})(${file});
const realm = start(${text(encodeOptions(options))}, ${text(environment.config.root)});
export { realm, connect };`;
  }
  const { DEBUG, LIVESEAM_UNUSED_MOCKS } = process.env;
  const file = text(ownFile('liveseam-vitest.browser.mjs'));
  return `import { start } from ${file};\nexport { connect } from ${file};\nexport const realm = start(${text({ DEBUG, LIVESEAM_UNUSED_MOCKS })});`;
}

const IMPORT_OF_REALM = `import { realm } from ${text(REALM_URL)};`;

const entrySource = (part: keyof typeof LIVESEAM_EXPORTS): string =>
  `${IMPORT_OF_REALM}\nexport const { ${LIVESEAM_EXPORTS[part].join(', ')} } = realm.${part};`;

// The module runner would make a getter of each export, and every lookup in a hot loop would call one.
const RUNTIME_IN_MODULE_RUNNER = `${IMPORT_OF_REALM}\nObject.assign(__vite_ssr_exports__, realm.runtime);`;

// Apart from the realm, which every module imports: Vite's runner would see a cycle in all that this loads.
const connectionSource = ({
  liveseamWasAskedToClear = [],
}: Noted): string => `import * as vitest from 'vitest';
import { connect } from ${text(REALM_URL)};
connect({ vitest, wasAskedToClear: ${text(liveseamWasAskedToClear)}, load: (url) => import(/* @vite-ignore */ url) });`;

/** Node keeps one instance of a CommonJS file, so the runtime makes the copy, and fills this module's exports from it. */
export const commonJsCopySource = (id: string, instance: string): string =>
  `${IMPORT_OF_REALM}\nrealm.services.fillFromCopy(__vite_ssr_exports__, ${text(id)}, ${text(instance)});`;

function missingSource(id: string): string {
  const message = text(`Cannot find module '${readMissingId(id)[0]}'`);
  return `throw Object.assign(new Error(${message}), { code: 'ERR_MODULE_NOT_FOUND' });`;
}

export function ownSource(
  id: string,
  router: Router,
  environment: DevEnvironment,
  options: Options,
): Promise<string> | string | undefined {
  const url = fileOf(id).slice(1);
  if (url === MESSAGE_URL) return router.receive(queryOf(id));
  if (url === STAND_IN_URL) return router.standInSource(queryOf(id).get('name')!);
  if (url === MISSING_URL) return missingSource(id);
  if (url === REALM_URL) return realmSource(environment, options);
  if (url === CONNECTION_URL) return connectionSource(environment.getTopLevelConfig() as Noted);
  if (url === API_URL) return entrySource('api');
  if (url !== RUNTIME_URL) return undefined;
  return isInModuleRunner(environment) ? RUNTIME_IN_MODULE_RUNNER : entrySource('runtime');
}
