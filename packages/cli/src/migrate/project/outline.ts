// What a project's file loads, exports and declares.
import type { types as t } from '@babel/core';
import { listExports } from '@liveseam/babel-plugin/export-list';
import { hasModuleSyntax } from '@liveseam/babel-plugin/nodes';
import { attempt } from '@liveseam/protocol';
import { loadBabel } from '../../source/babel';
import { readText } from '../../source/files';
import { parse } from '../../source/parse';
import { importedBy } from '../read/syntax';
import { globalsReadAtLoad } from './globals';

export interface Outline {
  isEsModule: boolean;
  imports: string[];
  /** The values that an ES module exports. Undefined if it has an `export *`. */
  exports: string[] | undefined;
  /** Its top-level variables, functions and classes. */
  declared: string[];
  globalsReadAtLoad: string[];
}

function namesDeclaredBy(node: t.Node | null | undefined): string[] {
  if (node?.type === 'ExportNamedDeclaration') return namesDeclaredBy(node.declaration);
  if (node?.type === 'TSEnumDeclaration') return [node.id.name];
  if (
    !node ||
    !/^(Variable|Function|Class)Declaration$/.test(node.type) ||
    ('declare' in node && node.declare)
  )
    return [];
  return Object.keys(loadBabel().types.getOuterBindingIdentifiers(node));
}

/** Undefined for a file that is no script or does not parse. The caller must then assume the worst. */
export function readOutline(path: string): Outline | undefined {
  const program = /\.[cm]?[jt]sx?$/.test(path) && attempt(() => parse(path, readText(path)).program);
  if (!program) return undefined;
  const imports = new Set<string | undefined>();
  loadBabel().types.traverseFast(program, (node) => void imports.add(importedBy(node)));
  const { format, names, stars } = listExports(loadBabel().types, program);
  return {
    isEsModule: format === 'module' && hasModuleSyntax(program),
    imports: [...imports].filter((each) => each !== undefined),
    exports: stars.length > 0 ? undefined : names,
    declared: program.body.flatMap(namesDeclaredBy),
    globalsReadAtLoad: globalsReadAtLoad(program),
  };
}
