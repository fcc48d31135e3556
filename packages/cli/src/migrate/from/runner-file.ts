// What must hold of a test file and its surroundings, before any mock of Jest, Vitest or node:test in it is converted.
import type { NodePath, types as t } from '@babel/core';
import { leave } from '../conversion';
import type { Module } from '../project/locate';
import { findPackageLoading, modulesBelow, resolveModule } from '../project/modules';
import { outlineOf } from '../project/outline';
import { findSettingOn } from '../project/settings';
import {
  findCause,
  isImportedTest,
  loadsOf,
  nameOf,
  type Surroundings,
  surroundingsOf,
  TOOLS,
} from '../project/surroundings';
import { callsOfMethods, type SourceFile } from '../read/source-file';
import { type Call, specifierOf, statementOf } from '../read/syntax';
import { type QuietStart, readQuietStart, variablesHoistedWith } from '../read/timing';

/** A runner's call that changes or reads the mock of a module. */
export interface ModuleCall {
  call: Call;
  /** Such as `jest.mock`. */
  name: string;
  /** Undefined if the path is computed. */
  module: Module | undefined;
}

export interface RunnerFile {
  file: SourceFile;
  calls: ModuleCall[];
  around: Surroundings;
  start: QuietStart;
}

export function readModuleCall(file: SourceFile, call: Call, name: string): ModuleCall {
  const specifier = specifierOf(call.get('arguments')[0]);
  return { call, name, module: specifier === undefined ? undefined : resolveModule(specifier, file.path) };
}

const isTopLevel = (call: NodePath): boolean => statementOf(call)?.parent.type === 'Program';

export function readRunnerFile(file: SourceFile, calls: ModuleCall[]): RunnerFile {
  const mocks = calls.filter(
    ({ call, name }) => isTopLevel(call) && /\.(mock|unstable_mockModule|module)$/.test(name),
  );
  function keepsRealOut({ call }: ModuleCall): boolean {
    const given = call.get('arguments')[1];
    return (
      given !== undefined &&
      !(given.node as t.Function).params?.length &&
      !/Actual\b|\bspy:/.test(file.text.slice(given.node.start!, given.node.end!))
    );
  }
  const replaced = new Set(mocks.filter(keepsRealOut).flatMap(({ module }) => module?.key ?? []));
  const needed = mocks.flatMap(({ call }) => [call, ...variablesHoistedWith(call).map(({ path }) => path)]);
  const start = readQuietStart(file, replaced, [...needed, ...callsOfMethods(file, 'hoisted')]);
  return { file, calls, around: surroundingsOf(file.path, replaced), start };
}

function checkFile({ file, around }: RunnerFile): void {
  const { settings, setUp } = around;
  if (!file.isTest || isImportedTest(file.path) || setUp.some(({ key }) => key === file.path))
    leave('its file may be a set-up file or a helper, whose mocks other files rely on or override');
  if (settings.unreadable)
    leave(`${nameOf(settings.unreadable)} does not parse, so the settings are not known`);
  const unseen = setUp.find(({ kind }) => kind === 'unknown');
  if (unseen) leave(`a set-up file, or something that it loads, cannot be found: "${unseen.key}"`);
  const reset = findCause(around, ['resetModules'], (each) => each.resetsModules);
  if (reset) leave(`${reset} may reset the module registry, after which the runner's mocks and ours differ`);
  if (findSettingOn(settings, 'automock') || file.memberNames.has('enableAutomock'))
    leave('Jest mocks every module here by itself, which Liveseam has no form for');
}

/** Gives the module of a call that is a top-level statement, and the only one about its module. */
export function checkStandsAlone(runnerFile: RunnerFile, each: ModuleCall): Module {
  const { file, calls, around } = runnerFile;
  const { call, module } = each;
  if (call.getStatementParent()!.parent.type !== 'Program' || call.getFunctionParent())
    leave('it is inside a block, a hook, a test or a function');
  if (!isTopLevel(call) || (call.get('callee.object') as NodePath).isCallExpression())
    leave('it is chained, or its result is used');
  if (!module) leave('its path is computed. Write it as a string');
  checkFile(runnerFile);
  // A computed path inside a function may be this one. At the top level, it would only repeat this mock.
  const rival = calls.find(
    (other) => other !== each && (other.module ? other.module.key === module.key : !isTopLevel(other.call)),
  );
  const mocksIt = (path: string): boolean =>
    path !== file.path &&
    outlineOf(path)?.mocked.some((it) => resolveModule(it, path).key === module.key) === true;
  const helper = around.files.find(mocksIt);
  const other = rival ? `a ${rival.name} in this file` : helper && nameOf(helper);
  if (other) leave(`${other} may mock this module too, and the two must be of one tool`);
  const early = around.setUp.find(({ kind, key }) => kind === 'file' && loadsOf(module, [key]).length > 0);
  if (early) leave(`${nameOf(early.key)} gets the real module during the set-up, and would get our mock`);
  return module;
}

/** For a call that its runner does not hoist. Liveseam does, so its mock would reach what has loaded above it. */
export function checkNothingLoadsBefore({ file }: RunnerFile, call: Call, module: Module): void {
  const earlier = file.loads.filter(({ path }) => path.isStatement() || path.node.end! <= call.node.start!);
  for (const { specifier } of earlier.filter((each) => !TOOLS.test(each.specifier))) {
    const below = modulesBelow([resolveModule(specifier, file.path)]);
    const mayLoadIt = below.some(({ kind, key }) => kind === 'unknown' || key === module.key);
    if (mayLoadIt || findPackageLoading(below, module))
      leave(`"${specifier}" loads before it, and may get the mock from Liveseam`);
  }
}
