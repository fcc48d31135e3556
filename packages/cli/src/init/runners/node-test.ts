// The runners that are switched on by a flag for Node: node:test, tools around it, and tests that are plain scripts.
import { basename, dirname } from 'node:path';
import { addTestScript, addToNodeOptions, insertAfter, REGISTER } from '../scripts/edit-script';
import {
  type Arguments,
  disturbsProof,
  keepFlags,
  NODE_FLAGS_WITH_VALUE,
  readArguments,
} from '../scripts/flags';
import type { Invocation } from '../scripts/invocations';
import { textsOf } from '../scripts/shell';
import type { Runner } from './runner';
import { isRegistered, pathsAmong, TYPESCRIPT } from './shared';

const IMPORT = `--import ${REGISTER}`;

const argumentsOf = ({ args }: Invocation): Arguments => readArguments(args, NODE_FLAGS_WITH_VALUE);

const hasTestFlag = (invocation: Invocation): boolean =>
  argumentsOf(invocation).flags.some(({ name }) => name === '--test');

const byFlag: Pick<Runner, 'byHand' | 'search' | 'argumentsFor'> = {
  byHand: () =>
    `Give Node this flag where it starts your tests, or put it in NODE_OPTIONS:\n\n  --import=${REGISTER}`,
  search({ invocation }) {
    const patterns = pathsAmong(invocation, argumentsOf(invocation));
    const { command, args, variables } = invocation;
    const hasCompiler =
      command !== 'node' ||
      /\bts|strip-types|transform-types|swc|register/.test(
        textsOf([...args, ...variables])
          .join(' ')
          .replaceAll(REGISTER, ''),
      );
    // Tests in TypeScript that nothing here can run are compiled by an earlier step.
    return { patterns, skips: hasCompiler || process.features.typescript ? undefined : TYPESCRIPT };
  },
  argumentsFor: ({ invocation, file }) => [
    ...keepFlags(argumentsOf(invocation), (name) => !disturbsProof(name)),
    file,
  ],
};

export const nodeTest: Runner = {
  ...byFlag,
  name: 'node:test',
  title: 'node:test',
  commands: ['node', 'tsx'],
  isStartedBy: hasTestFlag,
  switchOn(draft, invocation) {
    if (!invocation.word) addTestScript(draft, `node ${IMPORT} --test`);
    else if (!isRegistered(invocation)) insertAfter(draft, invocation.word, IMPORT);
  },
  test: { from: 'node:test', isNamespace: true, code: 'runner.test(title, check);' },
};

/** It starts node:test from code, and passes on no flags. */
export const borp: Runner = {
  ...nodeTest,
  name: 'borp',
  title: 'borp',
  commands: ['borp'],
  isStartedBy: undefined,
  package: { name: 'borp' },
  switchOn(draft, invocation) {
    if (isRegistered(invocation)) return;
    if (invocation.word) addToNodeOptions(draft, invocation, `--import=${REGISTER}`);
    else addTestScript(draft, `NODE_OPTIONS=--import=${REGISTER} borp`);
  },
  // It has tsc compile TypeScript first, so what it runs is always JavaScript.
  search: () => ({ patterns: ['test/*.test.js'], skips: TYPESCRIPT }),
  argumentsFor: ({ file }) => ['--no-typescript', file],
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
      isTest && !hasTestFlag(invocation) && !/^(\.[\\/])?(scripts?|tools|bin|build)[\\/]/.test(file!.text)
    );
  },
  test: { code: 'check();' },
};

/** A command that loads all test files into its own process, and takes `-r`. */
function requiring(name: string, forOneFile: (file: string) => string[]): Runner {
  const read = ({ args }: Invocation): Arguments => readArguments(args, /^(-[ri]|--(require|ignore))$/);
  return {
    name,
    title: name,
    commands: [name],
    package: { name },
    switchOn(draft, invocation) {
      if (!invocation.word)
        addTestScript(draft, `${name} -r ${REGISTER}${name === 'tape' ? ' test/*.js' : ''}`);
      else if (!isRegistered(invocation)) insertAfter(draft, invocation.word, `-r ${REGISTER}`);
    },
    byHand: () => `Give ${name} this flag:\n\n  -r ${REGISTER}`,
    test: plainNode.test,
    search: ({ invocation }) => ({ patterns: pathsAmong(invocation, read(invocation)) }),
    argumentsFor: ({ invocation, file }) => [
      ...forOneFile(file),
      ...keepFlags(read(invocation), (flag) => /^(-r|--require)$/.test(flag)),
    ],
  };
}

export const tape = requiring('tape', (file) => [file]);
export const uvu = requiring('uvu', (file) => [dirname(file), basename(file)]);
