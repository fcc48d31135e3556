// Jest's module mocks. Its `fn`, `spyOn`, timers and `resetModules` stay.
import type { NodePath } from '@babel/core';
import { type Conversion, type Edit, inTurn, leave, plan } from '../conversion';
import type { Options } from '../edit/editor';
import { makeFactoryOf } from '../edit/forms';
import { isSettingOn } from '../project/settings';
import { checkDefaultKey, optionsForShape, shapeOf } from '../read/checks';
import type { SourceFile } from '../read/source-file';
import { chainOf, immediateParts, isTopLevel, statementOf } from '../read/syntax';
import type { Tool, Use } from '../read/tools';
import type { Factory } from './runner-factory';
import {
  argumentsOf,
  checkCanBeMadeFirst,
  checkComesInTime,
  factoryOf,
  flagsIn,
  hasOldJest,
  type ModuleCall,
  moduleOf,
  planActual,
  planLoadOfMock,
  readModuleCalls,
  rewrite,
} from './runner-mocks';

const METHODS = /^((do|set|un|dont|require)?[mM]ock|requireActual|unstable_(un)?mockModule)$/;

export const JEST: Tool = {
  module: /^@jest\/globals$/,
  globals: ['jest'],
  onImportMeta: 'jest',
  chains:
    /^jest\.((do|set|un|dont)?[mM]ock|unstable_\w+|\w+Automock|autoMockO\w+|resetModules|use\w+Timers)$/,
};

interface Suite {
  calls: ModuleCall[];
  /** Jest then makes each mock anew, and we do not. */
  resetsModules: boolean;
}

function checkIsStatement({ call, use }: ModuleCall, { calls }: Suite): void {
  const chain = chainOf(call);
  const isOurs = (link: NodePath | undefined): boolean => calls.some((each) => each.call === link);
  const links = [
    chain,
    ...(calls.find((each) => each.call === chain)?.use ?? use).via.map((each) => each.call),
  ];
  if (!links.every(isOurs)) leave('it is chained to a call that stays. Give it a statement of its own');
  if (links.length > 1 ? !statementOf(chain)?.inList : !statementOf(call) && call.key !== 'body')
    leave('its result is used');
}

const isHoistedByJest = ({ method, call }: ModuleCall): boolean =>
  /^(un)?mock$/.test(method) && statementOf(chainOf(call))?.parent.type === 'Program';

/** Whether a second run of it could give anything else than the first. */
function makesState({ code }: Factory): boolean {
  const MAKES = /^(Call|New|Member|Class|TaggedTemplate|Array)Expression$|^(Spread|Variable|Class)/;
  return !code || immediateParts(code).some(({ type }) => MAKES.test(type));
}

function checkNoSharedStub({ module }: ModuleCall, { calls }: Suite): void {
  const isAsset = (each: ModuleCall['module']): boolean =>
    /\.(s?css|less|svg|png|jpe?g|gif|webp)$/.test(each?.key ?? '');
  if (isAsset(module) && calls.some((other) => other.module?.key !== module?.key && isAsset(other.module)))
    leave('moduleNameMapper may send this and another mocked path to one file');
}

function convertMock(each: ModuleCall, suite: Suite): Edit {
  const { file, call, method } = each;
  const [path, given, flags] = argumentsOf(call, 3);
  const module = moduleOf(each);
  const virtual: Options = flagsIn(flags, 'virtual').length > 0 ? { virtual: 'true' } : {};
  const hasFactory = given !== undefined && !given.isIdentifier({ name: 'undefined' });
  const factory = hasFactory ? factoryOf(each, given, suite.calls, false) : undefined;
  const isForImport = method === 'unstable_mockModule';
  checkNoSharedStub(each, suite);
  if (suite.resetsModules && !call.getFunctionParent() && (!factory || makesState(factory)))
    leave(
      'Jest makes this mock anew after resetModules() or in isolateModules(), and Liveseam makes it once',
    );
  if (isTopLevel(chainOf(call))) checkCanBeMadeFirst(each, factory);
  if (!factory) return rewrite(each, { to: 'mock', last: path, options: virtual });
  if (factory.isAsync && !isForImport) leave('its factory is async, so Jest gives a promise for the module');
  if (factory.isAsync && hasOldJest(file)) leave('its factory is async, for which Liveseam needs Jest 30');
  if (!isForImport) checkDefaultKey(file, module, factory.shape);
  const options = { ...virtual, ...optionsForShape(file, module, factory.shape, 'undefined') };
  return rewrite(each, { to: 'mock', last: given!, options, factory, isAsync: factory.isAsync });
}

function convertSetMock(each: ModuleCall): Edit {
  const [, given] = argumentsOf(each.call, 2);
  if (!given) leave('it has no exports');
  const shape = shapeOf(given);
  checkDefaultKey(each.file, moduleOf(each), shape);
  const edit = rewrite(each, {
    to: 'mock',
    last: given,
    options: optionsForShape(each.file, moduleOf(each), shape, 'undefined'),
  });
  return (editor) => {
    makeFactoryOf(editor, given);
    edit(editor);
  };
}

function planCall(each: ModuleCall, suite: Suite): Conversion {
  const { call, use, method } = each;
  if (method === 'requireActual') return planActual(each, false);
  if (method === 'requireMock') return planLoadOfMock(each, suite.calls, 'require');
  const conversion: Omit<Conversion, 'edit' | 'reason'> = {
    path: call,
    name: use.member,
    ties: [chainOf(call)],
    module: each.module?.key,
    isSealed: method === 'mock',
    jestFactory: method === 'mock' ? (call.node.arguments.length > 1 ? 'given' : 'none') : undefined,
  };
  return plan(conversion, () => {
    checkIsStatement(each, suite);
    moduleOf(each);
    const forLoads = isHoistedByJest(each) ? [] : checkComesInTime(each, suite.calls);
    if (method === 'setMock') return inTurn(...forLoads, convertSetMock(each));
    if (!/unmock|dontMock/.test(method)) return inTurn(...forLoads, convertMock(each, suite));
    return inTurn(...forLoads, rewrite(each, { to: 'unmock', last: argumentsOf(call, 1)[0] }));
  });
}

export function fromJest(file: SourceFile, uses: Use[]): Conversion[] {
  const calls = readModuleCalls(file, uses, METHODS);
  if (calls.length === 0) return [];
  const resetsModules =
    uses.some(({ member }) => /^jest\.(resetModules|isolateModules)/.test(member)) ||
    isSettingOn(file.path, 'resetModules');
  return calls.map((each) => planCall(each, { calls, resetsModules }));
}
