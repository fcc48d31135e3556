// The top-level mocks of Jest and Vitest. Their other calls about modules are listed, and stay.
import { existsSync, readFileSync } from 'node:fs';
import { basename, dirname, join, sep } from 'node:path';
import type { NodePath } from '@babel/core';
import { innermost } from '@liveseam/babel-plugin/nodes';
import { attempt } from '@liveseam/protocol';
import { isOlderThan } from '../../init/project';
import { argumentsOf, type Conversion, type Edit, leave, plan } from '../conversion';
import type { Options } from '../edit/editor';
import { projectFiles } from '../find-files';
import { fileAt, type Module, packageAround } from '../project/locate';
import {
  exportNamesOf,
  findPackageLoading,
  modulesBelow,
  outlineOfModule,
  resolveModule,
} from '../project/modules';
import { findSettingOn, type Setting, settingsNamed } from '../project/settings';
import { findFunctionReset, loadsOf, nameOf } from '../project/surroundings';
import { optionForExtraKeys, optionForMissingKeys, type Shape } from '../read/shape';
import type { SourceFile } from '../read/source-file';
import { type Call, immediateParts, membersOf, specifierOf, valueOf, valueOfMember } from '../read/syntax';
import { checkStartIsQuiet, hasInertVariables } from '../read/timing';
import type { Tool, Use } from '../read/tools';
import { type Factory, readFactory } from './runner-factory';
import {
  checkNothingLoadsBefore,
  checkStandsAlone,
  type ModuleCall,
  readModuleCall,
  readRunnerFile,
  type RunnerFile,
} from './runner-file';

export const JEST: Tool = {
  module: /^@jest\/globals$/,
  globals: ['jest'],
  chains: /^jest\.((do|set|un|dont)?[mM]ock|unstable_\w+|\w+Automock|resetModules|use\w+Timers)$/,
};

export const VITEST: Tool = { module: /^vitest$/, globals: ['vi', 'vitest'] };

const ABOUT_A_MOCK = /^\w+\.((do|set|un|dont|doUn|import)?mock|unstable_(un)?mockModule)$/i;

interface Mock extends RunnerFile {
  call: Call;
  module: Module;
  isJest: boolean;
  /** `jest.mock` serves `require`. There Liveseam too waits for the first load, before it loads a real module. */
  kind: 'import' | 'require';
}

/** Whether the options have this one flag, and nothing else. */
function hasFlag(options: NodePath | undefined, flag: string): boolean {
  const members = options ? [...(membersOf(valueOf(options)) ?? leave('its options are computed'))] : [];
  for (const [key, member] of members)
    if (key !== flag || String(valueOfMember(member)) !== 'true') leave(`it has more than ${flag}: true`);
  return members.length > 0;
}

/** The mocks of Vitest and `unstable_mockModule` reach only imports. Ours also reach `require`, in packages too. */
function checkReachIsSame({ file, around, module }: Mock): void {
  // A module that leads to our mock runs as a copy, whose `import()` takes longer than a test may wait for it.
  const own = [file.path, module.key];
  const lazy = around.loaded.filter((it) => outlineOfModule(it)?.importsLazily && !own.includes(it.key));
  if (modulesBelow(lazy).some((it) => it.key === module.key))
    leave('a file with an import() leads to the module, and that import would take longer');
  const isRequired = loadsOf(module, around.files).some(({ isRequire }) => isRequire);
  if (isRequired) leave('a require() loads the module, and would get our mock');
  const other = findPackageLoading([...around.loaded, ...around.setUp], module);
  if (other) leave(`the package "${other.key}" may load the module too, and would get our mock`);
}

/** A snapshot shows the names of an automock's functions, and which of them are inherited. */
function seesMockFunctions({ path, text }: SourceFile): boolean {
  const stored = attempt(() =>
    readFileSync(join(dirname(path), '__snapshots__', `${basename(path)}.snap`), 'utf8'),
  );
  return /\[MockFunction[ \]]|\.getMockName\(/.test(text + stored);
}

/** Whether the module does nothing as it loads but declare things. What a package does cannot be seen. */
function onlyDeclares(module: Module): boolean {
  const { hasEffects = true, readsEnvironment, loads = [] } = outlineOfModule(module) ?? {};
  return (
    module.kind === 'builtin' || !(hasEffects || readsEnvironment || loads.some((it) => it.isCalledAtLoad))
  );
}

const manualMockBeside = ({ key }: Module): string => join(dirname(key), '__mocks__', basename(key));

/**
 * Jest, Vitest and Liveseam each look for a file in `__mocks__` by rules of their own. They agree on one beside a
 * module with the same file name, and on one for a package in the project's folder. For a package, Liveseam also asks
 * Jest.
 */
function manualMockOf({ file, call, module, isJest, around }: Mock): string | undefined {
  const stemOf = (path: string): string => path.replace(/(?<=[^/])(\/index)?\.\w+$/, '');
  const name = specifierOf(call.get('arguments')[0])!.replace(/^node:/, '');
  const beside = manualMockBeside(module);
  const isNamed = (path: string): boolean => stemOf(path.replaceAll(sep, '/')).endsWith(`/__mocks__/${name}`);
  // The root of a workspace is outside the package in which the command runs.
  const above = around.settings.folders.flatMap((each) => fileAt(join(each, '__mocks__', name))?.key ?? []);
  const all = new Set([...projectFiles(), ...above]);
  const [found, other] = [...all].filter((each) => stemOf(each) === stemOf(beside) || isNamed(each));
  const isInRoot = found && stemOf(found) === join(packageAround(file.path), '__mocks__', name);
  const hasOtherRoots = findSettingOn(around.settings, 'roots', 'rootDir', 'root');
  const isAgreed =
    module.kind === 'file' ? found === beside : isInRoot ? !hasOtherRoots : isJest && !hasOtherRoots;
  if (found && (other || !isAgreed))
    leave(`the runner and Liveseam may differ on whether to take ${nameOf(other ?? found)}`);
  return found;
}

/**
 * To make an automock, Jest loads the real module in a registry that it then throws away, with mocks of its own.
 * Liveseam has one registry and one mock. So what that module, or one below it, does as it loads would show in the
 * tests.
 */
function checkAutomocksLoadQuietly({ file, calls, module, start }: Mock): void {
  const automocked = calls.flatMap((each) => (each.call.node.arguments.length === 1 && each.module) || []);
  const isShared = ({ kind, key }: Module): boolean =>
    kind === 'file' || calls.some((each) => each.module?.key === key);
  const loadsLate = file.loads.some(
    (each) => !start.reached.has(resolveModule(each.specifier, file.path).key),
  );
  for (const real of automocked.filter((each) => !existsSync(manualMockBeside(each))))
    for (const below of modulesBelow([real])) {
      const { loads = [], readsEnvironment } = outlineOfModule(below) ?? {};
      const called = loads
        .filter((each) => each.isCalledAtLoad)
        .map((each) => resolveModule(each.specifier, below.key));
      const staysLoaded = called.some(isShared) || (loadsLate && readsEnvironment && below !== real);
      if (real.key === module.key ? staysLoaded : modulesBelow(called).some(({ key }) => key === module.key))
        leave(
          `Jest hides what ${nameOf(below.key)} does as it loads for an automock, and Liveseam would not`,
        );
    }
}

/** Vitest 5 clears its mock functions before every test, and ours only from the second on. */
function checkNoCallComesEarly({ file, module, around }: Mock): void {
  const mayCallEarly =
    /\bbeforeAll\b/.test(file.text) || loadsOf(module, around.files).some((each) => each.isCalledAtLoad);
  if (mayCallEarly && !isOlderThan(dirname(file.path), 'vitest', '5'))
    leave('the first test would see calls from before it, which Vitest 5 clears');
}

function optionsForAutomock(mock: Mock, isSpy: boolean): Options {
  const { file, call, module, isJest, kind, around, start } = mock;
  const manual = isSpy ? undefined : manualMockOf(mock);
  if (module.kind === 'missing' || (module.kind === 'unknown' && !manual))
    leave('its module cannot be found');
  if (!manual && seesMockFunctions(file))
    leave('the file may compare how an automock prints, and ours differs');
  if (kind === 'import' && (manual || !modulesBelow([module]).every(onlyDeclares)))
    checkStartIsQuiet(start, call, module, manual ? [] : modulesBelow([module]));
  if (!manual && !isJest) checkNoCallComesEarly(mock);
  const reset = isSpy && findFunctionReset(around);
  if (reset) leave(`${reset} may restore all spies, which makes ours forget what they were told`);
  if (isSpy) return { spy: 'true', deep: 'true' };
  if (!manual && (!isJest || module.kind !== 'file')) return {};
  // An automock lacks only what the real module lacks, which is an error for an import and not for a `require`.
  const loads = loadsOf(module, around.files).filter(({ isRequire }) => manual ?? !isRequire);
  const source = exportNamesOf(manual ? { kind: 'file', key: manual } : module, kind);
  const keys = source?.complete ? [...source.names, '__esModule'] : [];
  return optionForMissingKeys(module, { keys, isKnown: true }, loads);
}

/** Jest hands the object to `require` as it is, where `default` is a key like any other unless it has `__esModule`. */
function checkDefaultExport({ module, kind, around }: Mock, { keys, isKnown, hasReal }: Shape): void {
  const isFlagged = kind === 'import' || keys.includes('__esModule');
  if (!isFlagged && !isKnown) leave('what its factory returns cannot be seen, and may have a "default" key');
  if (!isFlagged && keys.includes('default'))
    leave('its "default" key would become the default export. If that is meant, add __esModule: true');
  if (keys.includes('default') || !loadsOf(module, around.files).some((each) => each.takesDefault)) return;
  // Liveseam gives the whole mock for a default export that is left out. It also puts a replaced export on the real
  // default export, where that has a member of the same name.
  const real = outlineOfModule(module);
  const isSame = !hasReal
    ? kind === 'require'
    : isFlagged
      ? real?.defaultMembers?.length === 0
      : module.kind === 'builtin' || real?.isEsModule === false;
  if (!isSame) leave('a file imports its default export, which would differ. Give the mock a "default" key');
}

function optionsForFactory(mock: Mock, factory: Factory): Options {
  const { code, shape, isInert, isWrittenOut, takesReal } = factory;
  const { file, call, module, isJest, kind, around, start } = mock;
  const isAbsent = module.kind === 'missing' || module.kind === 'unknown';
  if (code.node.async && isJest && (kind === 'require' || isOlderThan(dirname(file.path), 'jest', '30')))
    leave('its factory is async, which needs ES modules and Jest 30');
  const own = takesReal ? modulesBelow([module]) : [];
  if (takesReal && isAbsent) leave('its module cannot be found');
  if (
    loadsOf(
      module,
      own.map(({ key }) => key),
    ).length > 0
  )
    leave('its real module is in a cycle of imports');
  if (isJest && kind === 'import' && !isWrittenOut)
    leave('Jest copies its result once, and Liveseam does not');
  checkDefaultExport(mock, shape);
  // A mock function that is made sooner meets resets that the runner's did not, and loses what it was told.
  const isTold = immediateParts(code).some(
    (part) => part.isCallExpression() && part.node.arguments.length > 0,
  );
  const loadsRealSooner = kind === 'import' && !own.every(onlyDeclares);
  const isTimeless = isInert && !loadsRealSooner && !(isTold && findFunctionReset(around));
  if (!hasInertVariables(call) || !isTimeless) checkStartIsQuiet(start, call, module, own);
  // Vitest too throws for an export that is left out, but not where it is read through a re-export.
  const loads = loadsOf(module, around.files).filter(({ isReexport }) => isJest || isReexport);
  return {
    ...(!isJest && isAbsent && { virtual: 'true' }),
    ...optionForExtraKeys(module, kind, shape),
    ...optionForMissingKeys(module, shape, loads),
  };
}

function convertMock(runnerFile: RunnerFile, each: ModuleCall, actuals: ModuleCall[]): Edit {
  const { call, name } = each;
  if (/unmock|dont/i.test(name)) leave("it undoes one of the runner's own mocks");
  if (name.endsWith('importMock')) leave('Liveseam has no call that means the same');
  if (/(do|set)Mock$/.test(name)) leave('it applies to later loads only, and ours to earlier ones too');
  const isJest = name.startsWith('jest');
  const [path, given, flags] = argumentsOf(call, isJest ? 3 : 2);
  const [found, isVirtual] = [checkStandsAlone(runnerFile, each), hasFlag(flags, 'virtual')];
  // With `virtual`, the test itself says that an unknown name is no alias.
  const module: Module = isVirtual && found.kind === 'unknown' ? { ...found, kind: 'missing' } : found;
  const kind = name === 'jest.mock' ? 'require' : 'import';
  const mock: Mock = { ...runnerFile, call, module, isJest, kind };
  // With `transform: {}`, nothing hoists `jest.mock` either.
  const isBare = ({ value }: Setting): boolean =>
    value.type === 'ObjectExpression' && value.properties.length === 0;
  if (name.endsWith('Module') || settingsNamed(mock.around.settings, 'transform').some(isBare))
    checkNothingLoadsBefore(runnerFile, call, module);
  if (mock.kind === 'import') checkReachIsSame(mock);
  else checkAutomocksLoadQuietly(mock);

  const hasFactory =
    given && !given.isIdentifier({ name: 'undefined' }) && !innermost(given).isObjectExpression();
  const ownActuals = actuals.filter((other) => other.module?.key === module.key).map((other) => other.call);
  const factory = hasFactory ? readFactory(given, ownActuals, isJest) : undefined;
  const options = {
    ...(isVirtual && { virtual: 'true' }),
    ...(factory
      ? optionsForFactory(mock, factory)
      : optionsForAutomock(mock, !isJest && hasFlag(given, 'spy'))),
  };
  return (editor) => {
    editor.rename(call, 'mock');
    factory?.edit(editor);
    editor.endArguments(factory ? given! : path, options);
  };
}

export function fromRunner(file: SourceFile, uses: Use[]): Conversion[] {
  const callsOf = (members: RegExp): ModuleCall[] =>
    uses.flatMap(({ call, member }) =>
      call && members.test(member) ? readModuleCall(file, call, member) : [],
    );
  const [calls, actuals] = [callsOf(ABOUT_A_MOCK), callsOf(/^\w+\.(require|import)Actual$/)];
  const runnerFile = calls.length > 0 ? readRunnerFile(file, calls) : undefined;
  return calls.map((each) =>
    plan({ path: each.call, name: each.name }, () => convertMock(runnerFile!, each, actuals)),
  );
}
