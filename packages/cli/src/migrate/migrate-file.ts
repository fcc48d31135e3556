// One file, in steps: find each tool's calls, decide about each, make the edits, and check the result.
import type { PluginTarget, types as t } from '@babel/core';
import { hasModuleSyntax } from '@liveseam/babel-plugin/nodes';
import { hasCode } from '@liveseam/protocol';
import { loadBabel } from '../source/babel';
import { parse } from '../source/parse';
import { type Conversion, leaveTied, planOtherUse } from './conversion';
import { Editor } from './edit/editor';
import { chooseLocalNames, importApi, removeUnused } from './edit/imports';
import { ESMOCK, fromEsmock } from './from/esmock';
import { fromNodeTest, NODE_TEST } from './from/node-test';
import { fromProxyquire, PROXYQUIRE } from './from/proxyquire';
import { fromRewire, REWIRE } from './from/rewire';
import { fromRunner, JEST, VITEST } from './from/runner-mocks';
import { outlineOf } from './project/outline';
import { readSourceFile, type SourceFile } from './read/source-file';
import type { Binding } from './read/syntax';
import { type Tool, traceTool, type Use } from './read/tools';

const SOURCES: [Tool, (file: SourceFile, uses: Use[]) => Conversion[]][] = [
  [JEST, fromRunner],
  [VITEST, fromRunner],
  [NODE_TEST, fromNodeTest],
  [PROXYQUIRE, fromProxyquire],
  [ESMOCK, fromEsmock],
  [REWIRE, fromRewire],
  // Its mocks last for every later test file, and ours for one file. So its calls are only listed.
  [{ module: /^mock-require$/ }, (_, uses) => uses.map((use) => planOtherUse('mock-require', use))],
];

export interface LeftCall {
  name: string;
  reason: string;
  /** In the text as it was, and as it is after the edits. */
  line: { before: number; after: number };
}

export interface Outcome {
  path: string;
  before: string;
  after: string;
  converted: number;
  left: LeftCall[];
  internalsOf: string[];
}

/** Only a file that names one of the tools, and has one of its calls, need be parsed. */
export const mayHaveMocks = (text: string): boolean =>
  /['"`](proxyquire|esmock|mock-require|rewire)['"`]/.test(text) ||
  (/\b(jest|vi|vitest|node:test)\b/.test(text) &&
    /\.\s*((do|set|un|dont|doUn|import|unstable_(un)?)?mock(Module)?|mock\s*\.\s*module|module)\s*[(<]/i.test(
      text,
    ));

const going = (conversions: Conversion[]): Conversion[] => conversions.filter(({ reason }) => !reason);

/** A converted file must still pass its type check, which under ts-jest is part of the test. */
function reasonFromTypes({ program }: SourceFile, { path }: Conversion): string | undefined {
  const { start, end } = path.node.loc!;
  const expectsError = ({ value, loc }: t.Comment): boolean =>
    value.includes('@ts-expect-error') && loc!.end.line + 1 >= start.line && loc!.end.line < end.line;
  if (program.node.body.some((each) => 'declare' in each && each.declare) && !hasModuleSyntax(program.node))
    return 'an import would make the file a module, and what it declares would no longer be global';
  if ((program.parent as t.File).comments?.some(expectsError))
    return 'our types may not give the error that its @ts-expect-error expects';
  return undefined;
}

function applyEdits(file: SourceFile, conversions: Conversion[], holders: Binding[]): Editor {
  function editWith(localNames?: Map<string, string>): [Editor, Binding[]] {
    const editor = new Editor(file, localNames);
    for (const { edit } of going(conversions)) edit!(editor);
    return [editor, removeUnused(editor, holders)];
  }
  // Which names are free shows only when the old imports have gone.
  const localNames = chooseLocalNames(...editWith());
  const [editor] = editWith(localNames);
  importApi(editor, localNames);
  return editor;
}

/** Asks the plugin itself whether it can compile the converted file, so that the rules for that stand in one place. */
function findObjection(path: string, text: string): string | undefined {
  const plugin = (require('@liveseam/babel-plugin') as { default: PluginTarget }).default;
  const alone = {
    configFile: false,
    babelrc: false,
    browserslistConfigFile: false,
    highlightCode: false,
  } as const;
  try {
    const plugins = [[plugin, { include: [], exclude: [] }]];
    const options = { ...alone, filename: path, envName: 'test', code: false, cloneInputAst: false, plugins };
    loadBabel().transformFromAstSync(parse(path, text), text, options);
    return undefined;
  } catch (error) {
    const [line] = (error as Error).message.replace(/^.*\[LIVESEAM_\w+\] /, '').split('\n');
    return `Liveseam could not ${hasCode(error, 'CANNOT_HOIST') ? 'hoist' : 'compile'} the converted file: ${line!.replace(/\.$/, '')}`;
  }
}

function describeLeft(editor: Editor, { name, reason, path }: Conversion): LeftCall {
  // Each link of a chain starts where the first does, so it is found by its method's name.
  const callee = path.isCallExpression() ? path.node.callee : undefined;
  const { loc, start } = callee?.type === 'MemberExpression' ? callee.property : path.node;
  const above = editor.text
    .clone()
    .snip(0, start! + 1)
    .toString();
  return { name, reason: reason!, line: { before: loc!.start.line, after: above.split(/\r\n?|\n/).length } };
}

/** With a `veto`, every call stays for that reason. */
export function migrateFile(path: string, before: string, veto: string | undefined): Outcome {
  const file = readSourceFile(path, before);
  outlineOf(path, file);
  const traces = SOURCES.map(([tool]) => traceTool(file, tool));
  const holders = traces.flatMap((each) => each.holders);
  const conversions = SOURCES.flatMap(([, planFrom], index) => planFrom(file, traces[index]!.uses));
  for (const each of conversions) each.reason = veto ?? each.reason ?? reasonFromTypes(file, each);
  leaveTied(conversions);

  let editor = applyEdits(file, conversions, holders);
  const objection = editor.text.hasChanged() && findObjection(path, editor.text.toString());
  if (objection) {
    for (const each of conversions) each.reason ??= objection;
    editor = new Editor(file);
  }
  const left = conversions
    .filter(({ reason, isAside }) => reason && !isAside)
    .map((each) => describeLeft(editor, each));
  return {
    path,
    before,
    after: editor.text.toString(),
    converted: going(conversions).filter(({ isAside }) => !isAside).length,
    left: left.sort((a, b) => a.line.before - b.line.before),
    internalsOf: going(conversions).flatMap(({ internalsOf = [] }) => internalsOf),
  };
}
