// Follows another tool from where a file gets it to each place where it is used. This goes by binding, so a renamed
// import is found, and a variable that only has the tool's name is not.
import type { NodePath } from '@babel/core';
import { keyOf, nameOf, outermost } from '@liveseam/babel-plugin/nodes';
import type { SourceFile } from './source-file';
import { accessOn, type Binding, bindingOf, type Call, callOf, outer, receiverOf } from './syntax';

export interface Use {
  /** What leads from the tool's module to here, joined by dots: `jest.mock`, or nothing for a default export. */
  member: string;
  /** The expression that is called, or that goes where we cannot follow. */
  path: NodePath;
  call: Call | undefined;
  /** The calls that have passed the tool on, as `noCallThru()` does, first to last. */
  via: Use[];
  /** The import or the `require` from which it comes. */
  origin: NodePath;
}

export interface Tool {
  module: RegExp;
  /** The names under which a runner also offers it without an import. */
  globals?: string[];
  /** The members whose call gives back the object that they are called on. */
  chains?: RegExp;
}

export interface Traced {
  uses: Use[];
  /** The variables that hold the tool or a part of it, each before those that come from it. */
  holders: Binding[];
}

type Trail = Pick<Use, 'via' | 'origin'> & { members: string[] };

const further = (trail: Trail, key: string): Trail =>
  key === 'default' && trail.members.length === 0 ? trail : { ...trail, members: [...trail.members, key] };

/** `let tool; before(() => { tool = require('tool'); });` has one value, as a constant has. */
function hasOneValue({ constantViolations, path }: Binding): boolean {
  const isDeclaredEmpty = path.isVariableDeclarator() && !path.node.init;
  return constantViolations.length === (isDeclaredEmpty ? 1 : 0);
}

export function traceTool(file: SourceFile, tool: Tool): Traced {
  const traced: Traced = { uses: [], holders: [] };

  function followVariable(binding: Binding | undefined, trail: Trail): boolean {
    if (!binding || !hasOneValue(binding) || traced.holders.includes(binding)) return false;
    traced.holders.push(binding);
    for (const reference of binding.referencePaths) follow(reference, trail);
    return true;
  }

  function followReceiver(receiver: NodePath | undefined, trail: Trail): boolean {
    if (!receiver?.isObjectPattern()) return followVariable(receiver && bindingOf(receiver), trail);
    return receiver.get('properties').every((member) => {
      const key = keyOf(member.node);
      return key !== undefined && followReceiver(member.get('value') as NodePath, further(trail, key));
    });
  }

  function follow(path: NodePath, trail: Trail): void {
    if (/^TS(QualifiedName|TypeQuery|TypeReference)$/.test(path.parent.type)) return;
    const access = accessOn(path);
    const key = access && keyOf(access.node);
    if (key !== undefined) return follow(access!, further(trail, key));
    const call = callOf(path);
    if (!call && followReceiver(receiverOf(path), trail)) return;
    const use = { ...trail, member: trail.members.join('.'), path: outermost(path), call };
    traced.uses.push(use);
    if (call && tool.chains?.test(use.member) && (accessOn(call) || callOf(call) || receiverOf(call)))
      follow(call, { ...trail, members: trail.members.slice(0, -1), via: [...trail.via, use] });
  }

  for (const { path } of file.loads.filter(({ specifier }) => tool.module.test(specifier))) {
    const trail = { members: [], via: [], origin: path };
    if (path.isImportDeclaration()) {
      for (const each of path.node.specifiers) {
        const name = each.type === 'ImportSpecifier' ? nameOf(each.imported) : 'default';
        followVariable(path.scope.getBinding(each.local.name), further(trail, name));
      }
    } else if (path.parentPath?.isTSImportEqualsDeclaration())
      followVariable(bindingOf(path.parentPath.get('id')), trail);
    else follow(outer(path), trail);
  }
  for (const path of file.runnerGlobals.filter(({ node }) => tool.globals?.includes(node.name)))
    follow(path, { members: [path.node.name], via: [], origin: path });
  // In native ESM, Jest is also `import.meta.jest`.
  if (tool.globals?.includes('jest'))
    for (const path of file.importMetas) follow(path, { members: [], via: [], origin: path });
  return traced;
}
