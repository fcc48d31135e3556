// A user's file, parsed, with the lists that the conversions ask for.
import type { NodePath, types as t } from '@babel/core';
import { keyOf } from '@liveseam/babel-plugin/nodes';
import { loadBabel } from '../../source/babel';
import { parse } from '../../source/parse';
import type { Modules } from '../project/modules';
import { type Call, declarerOf, importedBy } from './syntax';

export interface Load {
  path: NodePath;
  specifier: string;
}

export interface SourceFile {
  path: string;
  text: string;
  program: NodePath<t.Program>;
  modules: Modules;
  loads: Load[];
  /** The uses of `jest`, `vi` and `vitest` that nothing in the file declares. */
  runnerGlobals: NodePath<t.Identifier>[];
  importMetas: NodePath[];
  /** The calls of methods, by the method's name. */
  methodCalls: Map<string | undefined, Call[]>;
  assignments: NodePath<t.AssignmentExpression>[];
  declaresTests: boolean;
}

/** Parentheses become nodes, so that text which is added after an argument lands outside them. */
const parseForEditing = (path: string, text: string): t.File =>
  parse(path, text, { createParenthesizedExpressions: true });

export function readSourceFile(path: string, text: string, modules: Modules): SourceFile {
  const file = {
    path,
    text,
    modules,
    loads: [],
    runnerGlobals: [],
    importMetas: [],
    methodCalls: new Map(),
    assignments: [],
    declaresTests: false,
  } as unknown as SourceFile;
  loadBabel().traverse(parseForEditing(path, text), {
    enter(each) {
      const { node } = each;
      if (node.type === 'Program') file.program = each as NodePath<t.Program>;
      const specifier = importedBy(node);
      if (specifier !== undefined) file.loads.push({ path: each, specifier });
      if (
        node.type === 'Identifier' &&
        /^(jest|vi|vitest)$/.test(node.name) &&
        each.isReferencedIdentifier() &&
        !each.scope.getBinding(node.name)
      )
        file.runnerGlobals.push(each as NodePath<t.Identifier>);
      if (node.type === 'CallExpression' && node.callee.type === 'MemberExpression') {
        const name = keyOf(node.callee);
        if (!file.methodCalls.has(name)) file.methodCalls.set(name, []);
        file.methodCalls.get(name)!.push(each as Call);
      }
      if (node.type === 'MetaProperty' && node.meta.name === 'import') file.importMetas.push(each);
      if (each.isAssignmentExpression()) file.assignments.push(each);
      if (!file.declaresTests && each.isFunction())
        file.declaresTests = /^(it|test|describe|suite)$/.test(declarerOf(each) ?? '');
    },
  });
  return file;
}

export const callsOfMethods = (file: SourceFile, ...names: string[]): Call[] =>
  names.flatMap((name) => file.methodCalls.get(name) ?? []);
