// What a project's file loads, exports and declares.
import type { types as t } from '@babel/core';
import { hasModuleSyntax, nameOf } from '@liveseam/babel-plugin/nodes';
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

function namesExportedBy(node: t.Node): string[] {
  if (node.type === 'ExportDefaultDeclaration') return ['default'];
  if (node.type !== 'ExportNamedDeclaration' || node.exportKind === 'type') return [];
  const values = node.specifiers.filter((each) => !('exportKind' in each && each.exportKind === 'type'));
  return [...namesDeclaredBy(node), ...values.map(({ exported }) => nameOf(exported))];
}

function programIn(path: string): t.Program | undefined {
  try {
    return /\.[cm]?[jt]sx?$/.test(path) ? parse(path, readText(path)).program : undefined;
  } catch {
    // Whoever asks assumes the worst.
    return undefined;
  }
}

export function readOutline(path: string): Outline | undefined {
  const program = programIn(path);
  if (!program) return undefined;
  const imports = new Set<string | undefined>();
  loadBabel().types.traverseFast(program, (node) => void imports.add(importedBy(node)));
  const { body } = program;
  return {
    isEsModule: hasModuleSyntax(program) && !body.some(({ type }) => type === 'TSExportAssignment'),
    imports: [...imports].filter((each) => each !== undefined),
    exports: body.some(({ type }) => type === 'ExportAllDeclaration')
      ? undefined
      : body.flatMap(namesExportedBy),
    declared: body.flatMap(namesDeclaredBy),
    globalsReadAtLoad: globalsReadAtLoad(program),
  };
}
