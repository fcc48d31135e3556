// The runners that are switched on by a flag for Node: node:test, and tests that are plain scripts.
import { CannotEdit, type Draft } from '../draft';
import { addTestScript, insertAfter, insertInScript, REGISTER } from '../scripts/edit-script';
import {
  type Arguments,
  disturbsProof,
  findFlag,
  keepFlags,
  NODE_FLAGS_WITH_VALUE,
  readArguments,
} from '../scripts/flags';
import type { Invocation } from '../scripts/invocations';
import { textsOf, type Word } from '../scripts/shell';
import type { Runner } from './runner';
import { isRegistered, pathsAmong, TYPESCRIPT } from './shared';

const IMPORT = `--import ${REGISTER}`;

const argumentsOf = ({ args }: Invocation): Arguments => readArguments(args, NODE_FLAGS_WITH_VALUE);

const testFlagOf = (invocation: Invocation): Word | undefined =>
  findFlag(argumentsOf(invocation), /^--test$/)?.words[0];

/** `marker` is the word that makes the command a test run. */
function addImport(draft: Draft, invocation: Invocation, marker: Word): void {
  if (isRegistered(invocation)) return;
  const has = (name: RegExp): boolean => findFlag(argumentsOf(invocation), name) !== undefined;
  // Node's own coverage would otherwise count the lines of compiled code.
  const needsMaps = has(/^--experimental-test-coverage$/) && !has(/^--enable-source-maps$/);
  const flags = needsMaps ? `${IMPORT} --enable-source-maps` : IMPORT;
  // A script that only starts Node, and gets the rest from another, may also start the real program.
  if (marker.script === invocation.word!.script) insertAfter(draft, invocation.word!, flags);
  else insertInScript(draft, marker.script, marker.start, `${flags} `);
}

function canRunTypeScript({ command, args, variables }: Invocation): boolean {
  const written = textsOf([...args, ...variables])
    .join(' ')
    .replaceAll(REGISTER, '');
  return command !== 'node' || Boolean(process.features.typescript) || /\bts|-types\b|register/.test(written);
}

export const nodeTest: Runner = {
  name: 'node:test',
  title: 'node:test',
  commands: ['node', 'tsx'],
  isStartedBy: (invocation) => testFlagOf(invocation) !== undefined,
  switchOn(draft, invocation) {
    const marker = testFlagOf(invocation);
    if (marker) addImport(draft, invocation, marker);
    else addTestScript(draft, `node ${IMPORT} --test`);
  },
  byHand: () =>
    `Give Node this flag where it starts your tests, or put it in NODE_OPTIONS:\n\n  --import=${REGISTER}`,
  test: { from: 'node:test', isNamespace: true, code: 'runner.test(title, check);' },
  search: ({ invocation }) => ({
    patterns: pathsAmong(invocation, argumentsOf(invocation)),
    // Tests in TypeScript that nothing here can run are compiled by an earlier step.
    skips: canRunTypeScript(invocation) ? undefined : TYPESCRIPT,
  }),
  argumentsFor: ({ invocation, file }) => [
    ...keepFlags(argumentsOf(invocation), (name) => !disturbsProof(name)),
    file,
  ],
};

/** `node test.js`, with tape, uvu or nothing but assertions. */
export const plainNode: Runner = {
  ...nodeTest,
  name: 'node',
  title: 'plain Node scripts',
  isStartedBy(invocation) {
    const [file] = argumentsOf(invocation).others;
    const isTest = /(^|[\\/._-])(tests?|spec)([\\/._-]|$)/.test(file?.text ?? '');
    return (
      isTest && !testFlagOf(invocation) && !/^(\.[\\/])?(scripts?|tools|bin|build)[\\/]/.test(file!.text)
    );
  },
  switchOn(draft, invocation) {
    const [file] = argumentsOf(invocation).others;
    if (!file)
      throw new CannotEdit(draft.project.scriptsAt.file, 'has no script that gives Node a test file');
    addImport(draft, invocation, file);
  },
  test: { code: 'check();' },
};
