// What Jest's and Vitest's calls have in common. jest.ts and vitest.ts say how they differ.
import type { NodePath } from '@babel/core';
import { type Conversion, type Edit, leave, plan } from '../conversion';
import type { Editor, Options } from '../edit/editor';
import { keepReal } from '../edit/keep-real';
import type { Module } from '../project/modules';
import { checkNothingIsPrepared } from '../read/lazy-mocks';
import type { SourceFile } from '../read/source-file';
import {
  type Call,
  chainOf,
  isTopLevel,
  membersOf,
  specifierOf,
  valueOf,
  valueOfMember,
} from '../read/syntax';
import { checkEarlierLoads, checkFactoryCanRunAtOnce, needsAwait } from '../read/timing';
import type { Use } from '../read/tools';
import { type Factory, readFactory } from './runner-factory';

/** A call whose first argument names a module. */
export interface ModuleCall {
  file: SourceFile;
  use: Use;
  call: Call;
  /** Such as `mock`, without the object's name. */
  method: string;
  /** Undefined if the path is computed. */
  module: Module | undefined;
}

export function readModuleCalls(file: SourceFile, uses: Use[], methods: RegExp): ModuleCall[] {
  return uses.flatMap((use) => {
    const [, method, ...rest] = use.member.split('.');
    if (!use.call || !method || rest.length > 0 || !methods.test(method)) return [];
    const specifier = specifierOf(use.call.get('arguments')[0]);
    const module = specifier === undefined ? undefined : file.modules.resolve(specifier, file.path);
    return [{ file, use, call: use.call, method, module }];
  });
}

export function argumentsOf(call: Call, most: number): [NodePath, ...NodePath[]] {
  const args = call.get('arguments');
  if (args.length === 0 || args.length > most || args.some((each) => each.isSpreadElement()))
    leave('its arguments are not of a form that is known');
  return args as [NodePath, ...NodePath[]];
}

/** Before Jest 30, Liveseam cannot load a mocked ES module for real, or wait for a factory. */
export const hasOldJest = ({ modules, path }: SourceFile): boolean =>
  (modules.majorVersionOf('jest', path) || Infinity) < 30;

export const moduleOf = ({ module }: ModuleCall): Module =>
  module ?? leave('its path is computed. Write it as a string');

/** The names of the options that are on, which must all be among those known. */
export function flagsIn(options: NodePath | undefined, known: string): string[] {
  const members = options ? [...(membersOf(valueOf(options)) ?? leave('its options are computed'))] : [];
  if (members.some(([key, member]) => key !== known || !valueOfMember(member).isBooleanLiteral()))
    leave(`it has an option other than ${known}: true`);
  return members
    .filter(([, member]) => valueOfMember(member).isBooleanLiteral({ value: true }))
    .map(([key]) => key);
}

/** `calls` are all that the file has, among which are those that give the real module. */
export function factoryOf(
  each: ModuleCall,
  given: NodePath,
  calls: ModuleCall[],
  getsImporter: boolean,
): Factory {
  const { file, call, module } = each;
  const actuals = calls
    .filter((other) => other.method.endsWith('Actual') && other.module?.key === module?.key)
    .map((other) => other.call);
  const path = call.get('arguments')[0]!;
  const factory = readFactory({
    given,
    path,
    actuals,
    getsImporter,
    mayLoadReal: module?.kind !== 'missing',
  });
  if (factory.code) checkFactoryCanRunAtOnce(file, call, factory.code);
  return factory;
}

/** For a mock that we would hoist. Without a factory, it is made from the real module. */
export function checkCanBeMadeFirst(each: ModuleCall, factory: Factory | undefined): void {
  const { file, call } = each;
  const needsReal = factory?.needsReal ?? true;
  checkNothingIsPrepared(file, { call, module: moduleOf(each), factory: factory?.code, needsReal });
}

/** For a call that its runner does not hoist. Gives the edits that it needs elsewhere in the file. */
export function checkComesInTime(each: ModuleCall, calls: ModuleCall[]): Edit[] {
  const { file, call, use } = each;
  const changes = calls.filter(
    (other) => other.module?.key === each.module?.key && !/^(require|import)/.test(other.method),
  );
  if (isTopLevel(call) && changes.some((other) => other !== each && isTopLevel(other.call)))
    leave('it would be hoisted, and the file changes this mock more than once as it loads');
  const givesReal = (load: NodePath): boolean =>
    changes.every((other) => !/^(un)?mock$/.test(other.method) && other.call.node.start! > load.node.start!);
  const mayAwait = use.member.startsWith('vi') || (use.member.endsWith('Module') && !hasOldJest(file));
  return checkEarlierLoads(file, {
    call,
    module: moduleOf(each),
    keepReal: (load) => (givesReal(load) ? keepReal(load, mayAwait) : undefined),
  });
}

export interface Rewrite {
  to: 'mock' | 'unmock';
  /** The last argument that stays. */
  last: NodePath;
  options?: Options;
  factory?: Factory;
  /** In place, it is not ready at once. */
  isAsync?: boolean;
}

/** `jest.mock('a').mock('b')` becomes a statement for each link. */
function renameLink(editor: Editor, { use, call }: ModuleCall, to: string): void {
  const previous = use.via.at(-1)?.call;
  if (!previous) return editor.rename(call, to);
  const separator = editor.separatorFor(call.getStatementParent()!);
  const end = separator === ' ' ? ';' : editor.style.semicolon;
  editor.replaceRange(previous.node.end!, call.node.callee.end!, end + separator + editor.api(to, call));
}

export function rewrite(
  each: ModuleCall,
  { to, last, options = {}, factory, isAsync = false }: Rewrite,
): Edit {
  const awaits = isAsync && needsAwait(each.call);
  const edit: Edit = (editor) => {
    renameLink(editor, each, to);
    editor.dropTypeArguments(each.call);
    factory?.edit(editor);
    editor.endArguments(last, options);
    if (awaits) editor.wrap(each.call, 'await ');
  };
  edit.absorbs = factory?.realCalls;
  return edit;
}

/** `requireActual` and `importActual` keep their names. */
export function planActual(each: ModuleCall, needsLiteral: boolean): Conversion {
  const { use, call, method } = each;
  return plan({ path: call, name: use.member, ties: [] }, () => {
    argumentsOf(call, 1);
    if (needsLiteral) moduleOf(each);
    if (use.via.length > 0) leave('it is chained to another call');
    return (editor) => editor.rename(call, method);
  });
}

/** `jest.requireMock` and `vi.importMock`: a plain load gives the mock, if there is one for the whole file. */
export function planLoadOfMock(
  each: ModuleCall,
  calls: ModuleCall[],
  load: 'require' | 'import',
): Conversion {
  const { use, call } = each;
  return plan({ path: call, name: use.member, ties: [], module: each.module?.key }, () => {
    const { key } = moduleOf(each);
    const others = calls.filter((other) => other.module?.key === key);
    const isMocked = others.some((other) => other.method === 'mock' && isTopLevel(chainOf(other.call)));
    if (
      !isMocked ||
      others.some((other) => /unmock|dontMock/i.test(other.method) || other.call.isAncestor(call))
    )
      leave(
        `the file has no lasting mock of this module. For an automock, write automock(${load === 'import' ? 'await importActual' : 'requireActual'}(path))`,
      );
    if (load === 'require' && each.file.modules.isEsModule(each.file.path))
      leave('an ES module has no require(). Import the module');
    const types = (call.node.typeArguments ?? call.node.typeParameters)?.params[0];
    if (types && load === 'import')
      leave('its type would be lost. Import the module, and type it with mocked()');
    return (editor) => {
      editor.replace(call.get('callee'), load);
      editor.dropTypeArguments(call);
      if (types)
        editor.wrap(
          call,
          call.key === 'init' ? '' : '(',
          ` as ${editor.file.text.slice(types.start!, types.end!)}${call.key === 'init' ? '' : ')'}`,
        );
    };
  });
}
