import { CannotEdit } from '../draft';
import { DENO_CONFIGS, firstExisting } from '../project';
import { readSettings } from '../edit/lists';
import { addTestScript, insertAfter, REGISTER } from '../scripts/edit-script';
import { type Arguments, findFlag, keepFlags, readArguments } from '../scripts/flags';
import type { Invocation } from '../scripts/invocations';
import type { Runner } from './runner';
import { givenConfig, isRegistered, pathsAmong } from './shared';

const PRELOAD = `--preload npm:${REGISTER}`;
const WITH_VALUE = /^(-c|--(config|preload|import|import-map|location|conditions))$/;
const LOADING =
  /^(-[AEINPRSW]+|--(no-)?((allow|deny|unstable)-.*|check|config|lock|env-file|node-modules-dir))$/;

const argumentsOf = ({ args }: Invocation): Arguments => readArguments(args, WITH_VALUE);

export const deno: Runner = {
  name: 'deno',
  title: 'Deno',
  commands: ['deno'],
  isStartedBy: ({ args }) => args[0]?.text === 'test',
  signs: [...DENO_CONFIGS],
  switchOn(draft, invocation) {
    if (!invocation.word) return addTestScript(draft, `deno test -A ${PRELOAD}`);
    if (isRegistered(invocation)) return;
    // What a script may do is for its owner to decide.
    if (!findFlag(argumentsOf(invocation), /^(-\w*A\w*|--allow-all)$/))
      throw new CannotEdit(
        draft.project.scriptsAt.file,
        'runs the tests without the permissions that Liveseam needs',
      );
    if (findFlag(argumentsOf(invocation), /^--coverage$/))
      throw new CannotEdit(
        draft.project.scriptsAt.file,
        'measures coverage, which Deno cannot do under any load hook',
      );
    insertAfter(draft, invocation.args[0]!, PRELOAD);
  },
  byHand: () =>
    `Start the tests that mock without --coverage, and with these flags before any other preload:\n\n  deno test -A ${PRELOAD}`,
  test: { code: 'Deno.test(title, () => check());' },
  search({ draft, invocation }) {
    const file =
      givenConfig(invocation, argumentsOf(invocation)) ?? firstExisting(invocation.cwd, DENO_CONFIGS);
    const included = (file && readSettings(draft, { file, under: ['test'] }).get('include')) || [];
    return { patterns: [...pathsAmong(invocation, argumentsOf(invocation)), ...included] };
  },
  argumentsFor: ({ invocation, file }) => [
    ...['test', ...keepFlags(argumentsOf(invocation), (name) => WITH_VALUE.test(name) || LOADING.test(name))],
    file,
  ],
  foundNoTest: /No test modules found/,
};
