// Vitest's module mocks. Its `fn`, `spyOn`, timers and `resetModules` stay.
import { existsSync, readFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { type Conversion, type Edit, inTurn, leave, plan } from '../conversion';
import { moveAbove } from '../edit/forms';
import { isSettingOn } from '../project/settings';
import { optionsForAbsence, optionsForShape } from '../read/checks';
import { callsOfMethods, type SourceFile } from '../read/source-file';
import { inner, isTopLevel, statementOf, variablesUsedIn } from '../read/syntax';
import type { Tool, Use } from '../read/tools';
import {
  argumentsOf,
  checkCanBeMadeFirst,
  checkComesInTime,
  factoryOf,
  flagsIn,
  type ModuleCall,
  moduleOf,
  planActual,
  planLoadOfMock,
  readModuleCalls,
  rewrite,
} from './runner-mocks';

const METHODS = /^(mock|unmock|doMock|doUnmock|importActual|importMock|hoisted)$/;

export const VITEST: Tool = { module: /^vitest$/, globals: ['vi', 'vitest'] };

export const isVitestsUnmock = ({ name }: Conversion): boolean => /^vi.*unmock$/i.test(name);

const isHoistedByVitest = ({ method }: ModuleCall): boolean => /^(un)?mock$/.test(method);

/** Vitest names each function of an automock after its export, and a snapshot shows that name. */
function seesNamesOfMocks({ path, text }: SourceFile): boolean {
  const snapshots = join(dirname(path), '__snapshots__', `${basename(path)}.snap`);
  const stored = existsSync(snapshots) ? readFileSync(snapshots, 'utf8') : '';
  return /\[MockFunction[ \]]|\.getMockName\(/.test(text + stored);
}

function convertMock(each: ModuleCall, calls: ModuleCall[]): Edit {
  const { file, call } = each;
  const [path, given] = argumentsOf(call, 2);
  const module = moduleOf(each);
  const isInPlace = !isHoistedByVitest(each);
  const factory =
    given && !inner(given).isObjectExpression() ? factoryOf(each, given, calls, true) : undefined;
  if (!isInPlace || isTopLevel(call)) checkCanBeMadeFirst(each, factory);
  if (factory) {
    const takesReal = factory.realCalls.length > 0;
    const options = {
      ...(!takesReal && optionsForAbsence(module, file.path)),
      ...optionsForShape(file, module, factory.shape, 'error'),
    };
    return rewrite(each, {
      to: 'mock',
      last: given!,
      options,
      factory,
      isAsync: isInPlace && factory.isAsync,
    });
  }
  if (module.kind === 'missing') leave('there is no such file, so it mocks nothing');
  if (seesNamesOfMocks(file))
    leave('the file compares the names of mock functions, and ours are named jest.fn()');
  const isSpy = flagsIn(given, 'spy').length > 0;
  if (
    isSpy &&
    (callsOfMethods(file, 'resetAllMocks', 'mockReset').length > 0 || isSettingOn(file.path, 'mockReset'))
  )
    leave("after a reset, Vitest's spies call through and ours do not");
  return rewrite(each, {
    to: 'mock',
    last: path,
    options: isSpy ? { spy: 'true', deep: 'true' } : {},
    isAsync: isInPlace,
  });
}

/** Vitest hoists a call from any depth, and we only from the top level. So it moves above the statement that it is in. */
function movedToTopLevel(each: ModuleCall, edit: Edit): Edit {
  const statement = statementOf(each.call) ?? leave('it is not a statement. Move it to the top level');
  const [local] = variablesUsedIn(each.call).filter(({ scope }) => !scope.path.isProgram());
  if (local)
    leave(
      `Vitest hoists it out of its function, away from "${local.identifier.name}". Move both to the top level`,
    );
  const top = statement.find(({ parent }) => parent.type === 'Program')!;
  return inTurn(edit, (editor) => moveAbove(editor, statement, top));
}

function planCall(each: ModuleCall, calls: ModuleCall[]): Conversion {
  const { call, use, method } = each;
  if (method === 'importActual') return planActual(each, true);
  if (method === 'importMock') return planLoadOfMock(each, calls, 'import');
  const base = {
    path: call,
    name: use.member,
    ties: [],
    module: each.module?.key,
    isSealed: !method.startsWith('do'),
  };
  if (method === 'hoisted') {
    return plan({ ...base, module: undefined }, () => {
      if (call.getFunctionParent()) leave('it is inside a function. Move it to the top level');
      return (editor) => editor.rename(call, 'hoisted');
    });
  }
  return plan(base, () => {
    moduleOf(each);
    const forLoads = isHoistedByVitest(each) ? [] : checkComesInTime(each, calls);
    const edit = /unmock/i.test(method)
      ? rewrite(each, { to: 'unmock', last: argumentsOf(call, 1)[0] })
      : convertMock(each, calls);
    return isHoistedByVitest(each) && !isTopLevel(call)
      ? movedToTopLevel(each, edit)
      : inTurn(...forLoads, edit);
  });
}

export function fromVitest(file: SourceFile, uses: Use[]): Conversion[] {
  const calls = readModuleCalls(file, uses, METHODS);
  const conversions = calls.map((each) => planCall(each, calls));
  // Vitest runs what stays before all of ours, so that can use only what Vitest hoists too.
  for (const each of conversions.filter(({ name }) => name.endsWith('.hoisted'))) {
    const isUsedBy = ({ path }: Conversion): boolean =>
      variablesUsedIn(path).some((variable) => variable.path.isAncestor(each.path));
    each.needs = conversions.filter((other) => other.isSealed && isUsedBy(other));
  }
  return conversions;
}
