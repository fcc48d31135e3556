// One file, in steps: find each tool's calls, decide about each, make the edits, and check the result.
import { type Conversion, findStaying } from './conversion';
import { Editor } from './edit/editor';
import { chooseLocalNames, importApi, removeUnused } from './edit/imports';
import { keepStatementsApart } from './edit/semicolons';
import { ESMOCK, fromEsmock } from './from/esmock';
import { fromJest, JEST } from './from/jest';
import { fromMockRequire, MOCK_REQUIRE } from './from/mock-require';
import { fromNodeTest, NODE_TEST } from './from/node-test';
import { fromProxyquire, PROXYQUIRE } from './from/proxyquire';
import { fromRewire, REWIRE } from './from/rewire';
import { fromVitest, isVitestsUnmock, VITEST } from './from/vitest';
import { findHoistingProblem, isSelfContained, parseConverted } from './hoisting-check';
import type { Modules } from './project/modules';
import { readSourceFile, type SourceFile } from './read/source-file';
import type { Binding } from './read/syntax';
import { traceTool } from './read/tools';
import { reasonFromTypes } from './read/types';

const SOURCES = [
  [JEST, fromJest],
  [VITEST, fromVitest],
  [NODE_TEST, fromNodeTest],
  [PROXYQUIRE, fromProxyquire],
  [ESMOCK, fromEsmock],
  [MOCK_REQUIRE, fromMockRequire],
  [REWIRE, fromRewire],
] as const;

/** A file without any of this has nothing to convert, and need not be parsed. */
export const MENTIONS_MOCKING =
  /\.\s*((do|set|un|dont|require|import|doUn|unstable_(un)?)?mock(Module)?|(require|import)Actual|hoisted|module)\s*[(<]|['"`](proxyquire|esmock|mock-require|rewire)['"`]/i;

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
  /** By key: whether its calls about that module are converted. */
  modules: Map<string, boolean>;
  /** The modules whose `vi.unmock` is converted. */
  unmockedInVitest: string[];
  /** The modules for which a `jest.mock` has a factory. */
  withJestFactory: string[];
  declaresTests: boolean;
  mayBeImported: boolean;
  veto: Veto | undefined;
  internalsOf: string[];
}

/** Says why a call must stay, for a reason outside its file. */
export type Veto = (conversion: Conversion) => string | undefined;

function applyEdits(file: SourceFile, conversions: Conversion[], holders: Binding[]): Editor {
  const absorbed = conversions.flatMap(({ edit }) => edit!.absorbs ?? []);
  // Inner calls first, since an outer one may move or copy their text.
  const inOrder = conversions
    .filter(({ path }) => !absorbed.includes(path))
    .sort((a, b) => a.path.node.end! - b.path.node.end!);
  function editWith(localNames?: Map<string, string>): [Editor, Binding[]] {
    const editor = new Editor(file, localNames);
    for (const { edit } of inOrder) edit!(editor);
    return [editor, removeUnused(editor, holders)];
  }
  // Which names are free shows only when the old imports have gone.
  const localNames = chooseLocalNames(...editWith());
  const [editor] = editWith(localNames);
  keepStatementsApart(editor);
  importApi(editor, localNames);
  return editor;
}

function going(conversions: Conversion[]): Conversion[] {
  const staying = findStaying(conversions);
  return conversions.filter((each) => !staying.has(each));
}

function leaveWhatCannotBeHoisted(file: SourceFile, conversions: Conversion[], holders: Binding[]): void {
  const problemWith = (some: Conversion[]): string | undefined =>
    findHoistingProblem(file.path, applyEdits(file, some, holders).text.toString());
  const doubtful = going(conversions).filter(
    (each) =>
      (each.isSealed || (each.module && !each.path.getFunctionParent())) && !isSelfContained(each, holders),
  );
  if (doubtful.length === 0 || !problemWith(going(conversions))) return;
  const accepted = going(conversions).filter((each) => !doubtful.includes(each));
  for (const each of doubtful) {
    const problem = problemWith([...accepted, each]);
    if (problem) each.reason = `Liveseam could not hoist it. ${problem}`;
    else accepted.push(each);
  }
}

const lineCount = (text: string): number => text.split(/\r\n?|\n/).length;

function describeLeft(file: SourceFile, editor: Editor, conversions: Conversion[]): LeftCall[] {
  const linesOf = ({ path }: Conversion): LeftCall['line'] => {
    // Each link of a chain starts where the first does, so it is found by its method's name.
    const callee = path.isCallExpression() ? path.node.callee : undefined;
    const { loc, start } = callee?.type === 'MemberExpression' ? callee.property : path.node;
    return {
      before: loc!.start.line,
      after: lineCount(
        editor.text
          .clone()
          .snip(0, start! + 1)
          .toString(),
      ),
    };
  };
  return [...findStaying(conversions)]
    .filter(([each]) => !each.isSetUp)
    .map(([each, cause]) => ({
      name: each.name,
      reason: each.reason ?? `it goes with a ${cause.name} in this file that stays`,
      line: linesOf(each),
    }))
    .sort((a, b) => a.line.before - b.line.before);
}

export function migrateFile(path: string, text: string, modules: Modules, veto?: Veto): Outcome {
  const file = readSourceFile(path, text, modules);
  const traces = SOURCES.map(([tool]) => traceTool(file, tool));
  const holders = traces.flatMap((each) => each.holders);
  const conversions = SOURCES.flatMap(([, planFrom], index) => planFrom(file, traces[index]!.uses));
  for (const each of conversions) each.reason ??= veto?.(each) ?? reasonFromTypes(file, each);
  leaveWhatCannotBeHoisted(file, conversions, holders);

  const converted = going(conversions);
  const editor = applyEdits(file, converted, holders);
  const result = editor.text.toString();
  if (result !== text) parseConverted(path, result);
  return {
    path,
    before: text,
    after: result,
    converted: converted.filter(({ isSetUp }) => !isSetUp).length,
    left: describeLeft(file, editor, conversions),
    modules: new Map(
      conversions.flatMap((each) => (each.module ? [[each.module, converted.includes(each)]] : [])),
    ),
    unmockedInVitest: converted.filter(isVitestsUnmock).flatMap(({ module }) => module ?? []),
    withJestFactory: conversions.flatMap(
      ({ jestFactory, module }) => (jestFactory === 'given' && module) || [],
    ),
    declaresTests: file.declaresTests,
    mayBeImported: !file.declaresTests || /^\s*(export\b|(module\.)?exports\b)/m.test(text),
    veto,
    internalsOf: converted.flatMap(({ internalsOf = [] }) => internalsOf),
  };
}
