// The runners on Node that are switched on in the script that starts them, by a flag or by NODE_OPTIONS.
import { basename, dirname } from 'node:path';
import { CannotEdit } from '../../config/config-file';
import type { Draft } from '../draft';
import { REGISTER } from '../edit/configs';
import { readList } from '../edit/lists';
import { declares, firstExisting } from '../project';
import { addTestScript, insertAfter, insertInScript } from '../scripts/edit-script';
import { findFlag, NODE_VALUE_FLAGS } from '../scripts/flags';
import { textsOf, type Word } from '../scripts/shell';
import type { Runner, Start } from './runner';
import { inFolder, isRegistered, TYPESCRIPT, withExtensions } from './shared';

const IMPORT = `--import ${REGISTER}`;
const NODE_OPTIONS = `NODE_OPTIONS=--import=${REGISTER}`;

/** `marker` is the word that makes the command a test run: `--test`, or the test's file. */
function addImport(draft: Draft, start: Start, marker: Word | undefined): void {
  if (!marker) return addTestScript(draft, `node ${IMPORT} --test`);
  if (isRegistered(start)) return;
  // Node's own coverage would otherwise count the lines of compiled code.
  const needsMaps = findFlag(start, 'experimental-test-coverage') && !findFlag(start, 'enable-source-maps');
  const flags = needsMaps ? `${IMPORT} --enable-source-maps` : IMPORT;
  // In `npm run base -- --test`, the script "base" may also start the real program, so the flag stays out of it.
  if (marker.script === start.word!.script) insertAfter(draft, start.word!, flags);
  else insertInScript(draft, marker.script, marker.start, `${flags} `);
}

function canRunTypeScript({ command, args, variables }: Start): boolean {
  const namesCompiler = (text: string): boolean => /\bts|-types\b|register/.test(text.replace(REGISTER, ''));
  return (
    command !== 'node' ||
    !!process.features.typescript ||
    textsOf([...args, ...variables]).some(namesCompiler)
  );
}

export const nodeTest: Runner = {
  name: 'node:test',
  title: 'node:test',
  commands: ['node', 'tsx'],
  valueFlags: NODE_VALUE_FLAGS,
  keepsFlag: () => true,
  isStartedBy: (start) => findFlag(start, 'test') !== undefined,
  switchOn: (draft, start) => addImport(draft, start, findFlag(start, 'test')?.words[0]),
  byHand: `Give Node this flag where it starts your tests, or put it in NODE_OPTIONS:\n\n  --import=${REGISTER}`,
  test: { from: 'node:test', isNamespace: true, code: 'runner.test(title, check);' },
  // If the command cannot run TypeScript, an earlier step compiles such tests, and the proof does not run that step.
  search: (_, start) => ({ skips: canRunTypeScript(start) ? undefined : TYPESCRIPT }),
  argumentsFor: ({ loadingFlags }, file) => [...loadingFlags, file],
};

/** Such as `node test.js`, with tape, uvu or nothing but assertions. */
export const plainNode: Runner = {
  ...nodeTest,
  name: 'node',
  title: 'plain Node scripts',
  isStartedBy(start) {
    const file = start.others[0]?.text ?? '';
    const isTool = /^(\.[\\/])?(scripts?|tools|bin|build)[\\/]/.test(file);
    return /(^|[\\/._-])(tests?|spec)([\\/._-]|$)/.test(file) && !isTool && !findFlag(start, 'test');
  },
  switchOn(draft, start) {
    if (!start.word)
      throw new CannotEdit(draft.project.scriptsAt.file, 'has no script that gives Node a test file');
    addImport(draft, start, start.others[0]);
  },
  test: { code: 'check();' },
};

/** `preloadsOf` gives what the runner's own config loads first. */
const byFlag = (
  name: string,
  flag: string,
  preloadsOf?: (draft: Draft, start: Start) => string[],
): Runner => ({
  name,
  title: name,
  commands: [name],
  valueFlags: 'r i require ignore',
  package: { name },
  switchOn(draft, start) {
    if (isRegistered(start, preloadsOf?.(draft, start))) return;
    if (start.word) insertAfter(draft, start.word, flag);
    else addTestScript(draft, `${name} ${flag}`);
  },
  byHand: `Give ${name} this flag:\n\n  ${flag}`,
  test: plainNode.test,
  argumentsFor: ({ loadingFlags }, file) => [file, ...loadingFlags],
});

function jasmineList(draft: Draft, { cwd, givenConfig }: Start, key: string): string[] {
  const file = givenConfig ?? firstExisting(cwd, withExtensions('spec/support/jasmine', 'mjs json js'));
  return file ? readList(draft, { file, under: [] }, key) : [];
}

export const jasmine: Runner = {
  ...byFlag('jasmine', `--require=${REGISTER}`, (draft, start) => jasmineList(draft, start, 'requires')),
  title: 'Jasmine',
  valueFlags: 'config require helper',
  test: { code: 'it(title, () => expect(check).not.toThrow());' },
  search(draft, start) {
    const folder = jasmineList(draft, start, 'spec_dir')[0] || '.';
    return {
      patterns: [...jasmineList(draft, start, 'spec_files').map((glob) => inFolder(folder, glob)), 'spec'],
    };
  },
};

export const uvu: Runner = {
  ...byFlag('uvu', `-r ${REGISTER}`),
  argumentsFor: ({ loadingFlags }, file) => [dirname(file), basename(file), ...loadingFlags],
};

function setNodeOptions(draft: Draft, start: Start): void {
  const { head, variables, command } = start;
  const { manifest, scriptsAt } = draft.project;
  if (isRegistered(start)) return;
  if (!head) throw new CannotEdit(scriptsAt.file, `has no script that starts ${command}`);
  if (variables.some(({ text }) => text.startsWith('NODE_OPTIONS=')))
    throw new CannotEdit(scriptsAt.file, 'sets NODE_OPTIONS already');
  if (head.text === 'cross-env') return insertAfter(draft, head, NODE_OPTIONS);
  const hasCrossEnv = declares(manifest, 'cross-env');
  if (process.platform === 'win32' && !hasCrossEnv)
    throw new CannotEdit(scriptsAt.file, 'needs the package cross-env to set a variable on Windows');
  insertInScript(draft, head.script, head.start, `${hasCrossEnv ? 'cross-env ' : ''}${NODE_OPTIONS} `);
}

const byNodeOptions = (name: string): Runner => ({
  ...byFlag(name, IMPORT),
  switchOn: setNodeOptions,
  byHand: `Have this in the variable where ${name} is started:\n\n  ${NODE_OPTIONS}`,
});

/** tape has a `-r`, but that does not read a package's "exports", and so cannot find `liveseam/register`. */
export const tape = byNodeOptions('tape');

/** borp starts node:test from code, and passes on no flags. */
export const borp: Runner = {
  ...byNodeOptions('borp'),
  test: nodeTest.test,
  // borp has tsc compile TypeScript first, so what it runs is always JavaScript.
  search: () => ({ patterns: ['test/*.test.js'], skips: TYPESCRIPT }),
  argumentsFor: (_, file) => ['--no-typescript', file],
};
