// A user's file, parsed, with the lists that the conversions ask for.
import type { NodePath, types as t } from '@babel/core';
import { calledName, keyOf, memberName } from '@liveseam/babel-plugin/nodes';
import { remember } from '@liveseam/protocol';
import { loadBabel } from '../../source/babel';
import { parse } from '../../source/parse';
import { type Binding, type Call, importedBy, rootOf, specifierOf, valueOf } from './syntax';

export interface SourceFile {
  path: string;
  text: string;
  program: NodePath<t.Program>;
  /** Each `import`, `export … from` and `require` with a written path. */
  loads: { path: NodePath; specifier: string }[];
  /** The uses of `jest`, `vi` and `vitest` that nothing in the file declares. */
  runnerGlobals: NodePath<t.Identifier>[];
  importMetas: NodePath[];
  /** The calls of methods, by the method's name. */
  methodCalls: Map<string | undefined, Call[]>;
  /** The name of every member that the file reads, also by destructuring. */
  memberNames: Set<string | undefined>;
  /** The variables of all its scopes. */
  bindings: Set<Binding>;
  /** It has a test's name, or declares tests and exports nothing. Any other file may be a helper or a set-up file. */
  isTest: boolean;
}

export const hasTestsName = (path: string): boolean => /[._-](test|spec)\.\w+$/.test(path);

export function readSourceFile(path: string, text: string): SourceFile {
  const lists = { loads: [], runnerGlobals: [], importMetas: [], methodCalls: new Map() };
  const file = { path, text, ...lists, memberNames: new Set(), bindings: new Set() } as unknown as SourceFile;
  // Parentheses become nodes, so that text which is added after an argument lands outside them.
  loadBabel().traverse(parse(path, text, { createParenthesizedExpressions: true }), {
    enter(each) {
      const { node, scope } = each;
      if (node.type === 'Program') file.program = each as NodePath<t.Program>;
      if (scope.path === each)
        for (const binding of Object.values(scope.bindings)) file.bindings.add(binding);
      // A function from `createRequire()` is a `require` under any name.
      const isRequire =
        each.isCallExpression() && /createRequire$/.test(calledName(valueOf(each.get('callee')).node));
      const specifier = isRequire ? specifierOf(each.get('arguments.0') as NodePath) : importedBy(node);
      if (specifier !== undefined) file.loads.push({ path: each, specifier });
      const isRunnersName = node.type === 'Identifier' && /^(jest|vi|vitest)$/.test(node.name);
      if (isRunnersName && each.isReferencedIdentifier() && !scope.getBinding(node.name))
        file.runnerGlobals.push(each as NodePath<t.Identifier>);
      if (node.type === 'MetaProperty' && node.meta.name === 'import') file.importMetas.push(each);
      if (node.type === 'CallExpression' && node.callee.type === 'MemberExpression')
        remember(file.methodCalls, keyOf(node.callee), () => []).push(each as Call);
      if (node.type !== 'ObjectProperty' || each.parent.type === 'ObjectPattern')
        file.memberNames.add(memberName(node));
    },
  });
  const body = file.program.get('body');
  const declaresTests = body.some((each) => /^(it|test|describe|suite)$/.test(String(rootOf(each))));
  file.isTest = hasTestsName(path) || (declaresTests && !body.some((each) => each.isExportDeclaration()));
  return file;
}

export const callsOfMethods = (file: SourceFile, ...names: string[]): Call[] =>
  names.flatMap((name) => file.methodCalls.get(name) ?? []);
