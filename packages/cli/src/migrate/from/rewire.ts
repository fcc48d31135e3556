// rewire(path)  →  requireWith(path), and its accessors  →  internals() and replace().
import type { NodePath, types as t } from '@babel/core';
import { keyOf } from '@liveseam/babel-plugin/nodes';
import { type Conversion, type Edit, leave, plan } from '../conversion';
import type { Editor } from '../edit/editor';
import { addStatementsAfter, asFunction, reindented } from '../edit/forms';
import { callsOfMethods, type SourceFile } from '../read/source-file';
import {
  accessOn,
  type Binding,
  bindingOf,
  type Call,
  callOf,
  inner,
  membersOf,
  receiverOf,
  specifierOf,
  statementOf,
  valueOfMember,
} from '../read/syntax';
import type { Tool, Use } from '../read/tools';
import { planUnknownUse, targetOf } from './copies';
import { argumentsOf } from './runner-mocks';

export const REWIRE: Tool = { module: /^rewire$/ };

const ACCESSORS = ['__get__', '__set__', '__with__'];

/** A variable that holds rewired modules, or one such module that is used on the spot. */
interface Subject {
  tie: Binding | Call;
  /** Their files. */
  targets: string[];
  /** The top-level names that all of them have. */
  names: string[];
}

const objectOf = (call: Call): NodePath => call.get('callee.object') as NodePath;

function tieOf(load: Call): Subject['tie'] {
  const receiver = receiverOf(load);
  return (receiver && bindingOf(receiver)) ?? load;
}

function readSubject(file: SourceFile, tie: Subject['tie'], loads: Call[]): Subject {
  const modules = loads
    .filter((each) => tieOf(each) === tie)
    .map((each) => each.node.arguments[0] && targetOf(file, each.get('arguments')[0]!));
  const [first = [], ...others] = modules.map(
    (each) => (each && file.modules.outlineOf(each)?.declared) ?? [],
  );
  return {
    tie,
    targets: modules.flatMap((each) => (each?.kind === 'file' ? [each.key] : [])),
    names: first.filter((name) => others.every((each) => each.includes(name))),
  };
}

/** 'config.port' gives ['config', 'port']. */
function partsOf(name: string | undefined, { names }: Subject): string[] {
  if (name === undefined || !/^[\w$]+(\.[a-z_$][\w$]*)*$/i.test(name))
    leave('the name is computed. Write it as a string');
  const parts = name.split('.');
  if (!names.includes(parts[0]!))
    leave(
      `"${parts[0]}" is not declared at the top of the module. For a global, use replace(globalThis, name, value)`,
    );
  return parts;
}

/** The start of a `replace()` call, up to its value. */
function replaceCall(editor: Editor, call: Call, module: string, parts: string[]): string {
  const holder = [`${editor.api('internals', call)}(${module})`, ...parts.slice(0, -1)].join('.');
  return `${editor.api('replace', call)}(${holder}, ${editor.quoted(parts.at(-1)!)}, `;
}

function convertGet(call: Call, subject: Subject): Edit {
  const parts = partsOf(specifierOf(argumentsOf(call, 1)[0]), subject);
  return (editor) => {
    editor.wrap(objectOf(call), `${editor.api('internals', call)}(`);
    editor.replaceRange(objectOf(call).node.end!, call.node.end!, `).${parts.join('.')}`);
  };
}

/** One `replace()` for each member of an object of values, as code. */
function replacesFor(call: Call, subject: Subject): (editor: Editor) => string[] {
  const members = membersOf(inner(argumentsOf(call, 1)[0])) ?? leave('its names are not written in the call');
  if (!objectOf(call).isIdentifier() || members.size === 0)
    leave('it is not called on a variable, or sets nothing');
  const entries = [...members].map(([name, member]) => ({ parts: partsOf(name, subject), member }));
  return (editor) =>
    entries.map(({ parts, member }) => {
      const value = member.isObjectMethod()
        ? asFunction(editor, member)
        : editor.editedSourceOf(valueOfMember(member));
      return `${replaceCall(editor, call, editor.sourceOf(objectOf(call)), parts)}${reindented(editor, value, member, call.getStatementParent()!)})`;
    });
}

function convertSet(call: Call, subject: Subject): Edit {
  const [name, value] = argumentsOf(call, 2);
  const isResultUsed = !statementOf(call);
  if (value) {
    const parts = partsOf(specifierOf(name), subject);
    return (editor) => {
      const [before, after] = replaceCall(editor, call, '\0', parts).split('\0') as [string, string];
      editor.wrap(objectOf(call), before);
      editor.replaceRange(objectOf(call).node.end!, value.node.start!, after);
      if (isResultUsed) editor.wrap(call, '', '.restore');
    };
  }
  const replaces = replacesFor(call, subject);
  return (editor) => {
    const [first, ...others] = replaces(editor);
    if (!isResultUsed) {
      editor.rewrite(call, first!);
      addStatementsAfter(editor, call, others);
    } else if (others.length === 0) editor.rewrite(call, `${first}.restore`);
    else
      editor.rewrite(
        call,
        `((patches) => () => patches.forEach((each) => each.restore()))([${[first, ...others].join(', ')}])`,
      );
  };
}

/** module.__with__(values)(callback)  →  scope(() => { replace(…); … }) */
function convertWith(call: Call, subject: Subject): Edit {
  const whole = callOf(call) ?? leave('its callback is passed later');
  const [callback] = argumentsOf(whole, 1);
  const replaces = replacesFor(call, subject);
  const body = callback.isFunction() ? (callback.get('body') as NodePath) : undefined;
  if (!body?.isBlockStatement() || body.node.body.length === 0)
    leave('its callback is not written out with a block');
  const first = (body as NodePath<t.BlockStatement>).get('body')[0]!;
  return (editor) => {
    const statements = replaces(editor).map((each) => `${each};${editor.separatorFor(first)}`);
    editor.rewrite(call, editor.api('scope', call));
    editor.wrap(first, statements.join(''));
  };
}

/** An accessor that is used in any other way would be missing afterwards. */
function checkAccessorsAreCalled(
  file: SourceFile,
  load: Call,
  tie: Subject['tie'],
  hasStrayAccessor: boolean,
): void {
  const reads = 'referencePaths' in tie ? tie.referencePaths : [load];
  const isAccessor = (read: NodePath): boolean =>
    ACCESSORS.includes(keyOf(accessOn(read)?.node ?? read.node) ?? '');
  const escapes = (read: NodePath): boolean => !accessOn(read) && !callOf(read) && !statementOf(read);
  if (reads.some((read) => isAccessor(read) && !callOf(accessOn(read)!)))
    leave('one of its accessors is passed on as a value');
  if (reads.some(escapes) && (hasStrayAccessor || !file.declaresTests || receiverOf(load)?.isObjectPattern()))
    leave('the module is passed on, so its accessors cannot be followed');
}

export function fromRewire(file: SourceFile, uses: Use[]): Conversion[] {
  const loads = uses.flatMap(({ call, member }) => (member === '' && call) || []);
  const subjects = [...new Set(loads.map(tieOf))].map((tie) => readSubject(file, tie, loads));
  const subjectOf = (call: Call): Subject | undefined =>
    subjects.find(({ tie }) => tie === bindingOf(inner(objectOf(call))) || tie === inner(objectOf(call)));
  const accessors = loads.length > 0 ? callsOfMethods(file, ...ACCESSORS) : [];
  const converters = { __get__: convertGet, __set__: convertSet, __with__: convertWith };
  return [
    ...uses.filter(({ call }) => !loads.includes(call!)).map((use) => planUnknownUse('rewire', use)),
    ...loads.map((call) =>
      plan({ path: call, name: 'rewire', ties: [tieOf(call)] }, () => {
        argumentsOf(call, 1);
        checkAccessorsAreCalled(file, call, tieOf(call), !accessors.every(subjectOf));
        return (editor) => editor.rename(call, 'requireWith');
      }),
    ),
    ...accessors.map((call) => {
      const [subject, name] = [subjectOf(call), keyOf(call.node.callee) as keyof typeof converters];
      return plan(
        { path: call, name, ties: subject ? [subject.tie] : [], internalsOf: subject?.targets },
        () =>
          converters[name](
            call,
            subject ?? leave('its module does not come straight from rewire() in this file'),
          ),
      );
    }),
  ];
}
