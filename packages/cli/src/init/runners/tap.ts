import { join } from 'node:path';
import { addToList, readSettings, type SettingsAt } from '../edit/lists';
import { isOlderThan } from '../project';
import { insertAfter, REGISTER } from '../scripts/edit-script';
import { type Arguments, findFlag, keepFlags, readArguments } from '../scripts/flags';
import type { Invocation } from '../scripts/invocations';
import type { Runner } from './runner';
import { findSettings, givenConfig, isRegistered, listByHand, pathsAmong } from './shared';

const [KEY, ENTRY] = ['node-arg', `--import=${REGISTER}`];
const WITH_VALUE = /^--(node-arg|rcfile|tsconfig|test-env)$/;

const argumentsOf = ({ args }: Invocation): Arguments => readArguments(args, WITH_VALUE);

function configOf(invocation: Invocation): SettingsAt {
  const given = givenConfig(invocation, argumentsOf(invocation), /^--rcfile$/);
  const found = given ? undefined : findSettings(invocation.cwd, ['.taprc'], 'tap');
  return found ?? { file: given ?? join(invocation.cwd, '.taprc'), under: [] };
}

export const tap: Runner = {
  name: 'tap',
  title: 'tap',
  commands: ['tap'],
  isStartedBy: ({ args }) =>
    !/^(report|build|plugin|config|list|replay|repl|versions?)$/.test(args[0]?.text ?? ''),
  package: { name: 'tap' },
  switchOn(draft, invocation) {
    const at = configOf(invocation);
    const { word } = invocation;
    // The flag takes the place of the config's list.
    if (word && findFlag(argumentsOf(invocation), /^--node-arg$/)) {
      if (!isRegistered(invocation)) insertAfter(draft, word, `--${KEY}=${ENTRY}`);
    } else if (!isRegistered(invocation, readSettings(draft, at))) addToList(draft, at, KEY, ENTRY);
  },
  byHand: (draft, invocation) => listByHand(draft, configOf(invocation), KEY, ENTRY),
  test: { from: 'tap', code: 'runner.test(title, async (t) => t.doesNotThrow(check));' },
  search({ draft, invocation }) {
    const settings = readSettings(draft, configOf(invocation));
    const globs = ['files', 'include'].flatMap((key) => settings.get(key) ?? []);
    return { patterns: [...pathsAmong(invocation, argumentsOf(invocation)), ...globs] };
  },
  argumentsFor: ({ draft, invocation, file }) => [
    ...keepFlags(argumentsOf(invocation), (name) => WITH_VALUE.test(name) || /^--(ts|jsx)$/.test(name)),
    ...(isOlderThan(draft.project.root, 'tap', '18')
      ? ['--no-coverage', '--no-check-coverage']
      : ['--disable-coverage', '--allow-empty-coverage']),
    ...['--reporter=tap', file],
  ],
  litter: ['.tap'],
};
