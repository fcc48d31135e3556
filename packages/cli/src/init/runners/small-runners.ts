// Commands that have no config in which to name a preload, so their script gets it.
import { basename, dirname } from 'node:path';
import { CannotEdit } from '../draft';
import { addTestScript, addToNodeOptions, insertAfter, REGISTER } from '../scripts/edit-script';
import { type Arguments, keepFlags, readArguments } from '../scripts/flags';
import type { Invocation } from '../scripts/invocations';
import { nodeTest, plainNode } from './node-test';
import type { Runner } from './runner';
import { isRegistered, pathsAmong, TYPESCRIPT } from './shared';

const IMPORT = `--import=${REGISTER}`;

const argumentsOf = ({ args }: Invocation): Arguments => readArguments(args, /^(-[ri]|--(require|ignore))$/);

const preloadsOf = (invocation: Invocation): string[] =>
  keepFlags(argumentsOf(invocation), (flag) => /^(-r|--require)$/.test(flag));

const byNodeOptions = (name: string): Omit<Runner, 'argumentsFor'> => ({
  name,
  title: name,
  commands: [name],
  package: { name },
  switchOn(draft, invocation) {
    if (!invocation.word)
      throw new CannotEdit(draft.project.scriptsAt.file, `has no script that starts ${name}`);
    if (!isRegistered(invocation)) addToNodeOptions(draft, invocation, IMPORT);
  },
  byHand: () => `Set this variable where ${name} is started:\n\n  NODE_OPTIONS=${IMPORT}`,
  test: plainNode.test,
  search: ({ invocation }) => ({ patterns: pathsAmong(invocation, argumentsOf(invocation)) }),
});

/** It starts node:test from code, and passes on no flags. */
export const borp: Runner = {
  ...byNodeOptions('borp'),
  test: nodeTest.test,
  // It has tsc compile TypeScript first, so what it runs is always JavaScript.
  search: () => ({ patterns: ['test/*.test.js'], skips: TYPESCRIPT }),
  argumentsFor: ({ file }) => ['--no-typescript', file],
};

/** Its own `-r` does not read a package's "exports". */
export const tape: Runner = {
  ...byNodeOptions('tape'),
  argumentsFor: ({ invocation, file }) => [file, ...preloadsOf(invocation)],
};

export const uvu: Runner = {
  ...byNodeOptions('uvu'),
  switchOn(draft, invocation) {
    if (!invocation.word) addTestScript(draft, `uvu -r ${REGISTER}`);
    else if (!isRegistered(invocation)) insertAfter(draft, invocation.word, `-r ${REGISTER}`);
  },
  argumentsFor: ({ invocation, file }) => [dirname(file), basename(file), ...preloadsOf(invocation)],
};
