// What runs together with a test file, and so may change what its mocks mean: the runner's settings, the set-up files,
// and all that the file imports.
import { readFileSync } from 'node:fs';
import { remember } from '@liveseam/protocol';
import { nameFrom } from '../../source/paths';
import { projectFiles } from '../find-files';
import { hasTestsName } from '../read/source-file';
import type { Module } from './locate';
import { modulesBelow, resolveModule } from './modules';
import { type Outline, outlineOf } from './outline';
import { findSettingOn, moduleNamed, pathsIn, type Settings, settingsFor, settingsNamed } from './settings';

export interface Surroundings {
  settings: Settings;
  /** The set-up files and what they load. These have run before the test file's mocks exist. */
  setUp: Module[];
  /** The test file and what it may load. */
  loaded: Module[];
  /** The project's files among both. Where a path leads out of sight, all its files but the other tests. */
  files: string[];
}

/** The runners, and Liveseam, see no mock. */
export const TOOLS = /^(vitest|@vitest\/|@jest\/|liveseam)/;
let namingTests: string[] | undefined;
const setUpModules = new Map<Settings, Module[]>();

/** As messages spell a file. */
export const nameOf = (path: string): string => nameFrom('.', path);

function readSetUp(settings: Settings): Module[] {
  const named = settingsNamed(settings, 'setupFiles', 'setupFilesAfterEnv').flatMap(({ config, value }) =>
    pathsIn(config, value).map((path) => moduleNamed(settings, config, path)),
  );
  // A set-up file in a package may mock and reset as well, so it is read like one of the project's.
  const asFile = (each: Module): Module =>
    each.entries?.import ? { kind: 'file', key: each.entries.import } : each;
  const lost = named
    .filter(({ kind }) => kind === 'missing')
    .map(({ key }): Module => ({ kind: 'unknown', key }));
  return modulesBelow([...named.filter(({ key }) => !TOOLS.test(key)).map(asFile), ...lost]);
}

/** The file's mocks take the place of the modules in `replaced`, which therefore load nothing. */
export function surroundingsOf(path: string, replaced = new Set<string>()): Surroundings {
  const settings = settingsFor(path);
  const isNoTool = ({ key }: Module): boolean => !TOOLS.test(key) || replaced.has(key);
  const setUp = remember(setUpModules, settings, () => readSetUp(settings)).filter(isNoTool);
  const loaded = modulesBelow([{ kind: 'file', key: path }], replaced).filter(isNoTool);
  const running = [...setUp, ...loaded.filter(({ key }) => !replaced.has(key))];
  const unseen = running.some(({ kind }) => kind === 'unknown')
    ? projectFiles().filter((each) => !hasTestsName(each))
    : [];
  const files = [
    ...new Set([...running.flatMap(({ kind, key }) => (kind === 'file' ? key : [])), ...unseen]),
  ];
  return { settings, setUp, loaded, files };
}

/** Whether another file imports this test file, as for a helper that it exports. Its mocks then serve that file too. */
export function isImportedTest(path: string): boolean {
  const namesTest = (file: string): boolean =>
    /[._-](test|spec)(\.\w+)?['"]/.test(readFileSync(file, 'latin1'));
  namingTests ??= projectFiles().filter(namesTest);
  return loadsOf({ kind: 'file', key: path }, namingTests).length > 0;
}

/** Names a setting that is on, or else a file, that does this to the test file. */
export function findCause(
  { settings, files }: Surroundings,
  keys: string[],
  doing: (outline: Outline) => boolean,
): string | undefined {
  const key = findSettingOn(settings, ...keys);
  const file = key ? undefined : files.find((each) => outlineOf(each) && doing(outlineOf(each)!));
  return key ? `the setting ${key}` : file && nameOf(file);
}

export const findFunctionReset = (around: Surroundings): string | undefined =>
  findCause(around, ['resetMocks', 'mockReset', 'restoreMocks'], (each) => each.resetsFunctions);

/** Each `import` or `require` of the module in these files. */
export const loadsOf = (module: Module, files: string[]): Outline['loads'] =>
  files.flatMap(
    (file) =>
      outlineOf(file)?.loads.filter(({ specifier }) => resolveModule(specifier, file).key === module.key) ??
      [],
  );
