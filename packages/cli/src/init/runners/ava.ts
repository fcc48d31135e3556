import { addToList, readSettings, type SettingsAt } from '../edit/lists';
import { REGISTER } from '../scripts/edit-script';
import { type Arguments, keepFlags, readArguments } from '../scripts/flags';
import type { Invocation } from '../scripts/invocations';
import type { Runner } from './runner';
import {
  findSettings,
  givenConfig,
  inManifest,
  isRegistered,
  listByHand,
  pathsAmong,
  TYPESCRIPT,
  withExtensions,
} from './shared';

const [KEY, ENTRY] = ['nodeArguments', `--import=${REGISTER}`];
const WITH_VALUE = /^--(config|node-arguments|timeout)$/;

const argumentsOf = ({ args }: Invocation): Arguments => readArguments(args, WITH_VALUE);

function configOf(invocation: Invocation): SettingsAt {
  const file = givenConfig(invocation, argumentsOf(invocation), /^--config$/);
  if (file) return { file, under: [] };
  const { cwd } = invocation;
  return findSettings(cwd, withExtensions('ava.config', 'js cjs mjs'), 'ava') ?? inManifest(cwd, 'ava');
}

export const ava: Runner = {
  name: 'ava',
  title: 'AVA',
  commands: ['ava'],
  package: { name: 'ava' },
  switchOn(draft, invocation) {
    const at = configOf(invocation);
    if (!isRegistered(invocation, readSettings(draft, at))) addToList(draft, at, KEY, ENTRY);
  },
  byHand: (draft, invocation) => listByHand(draft, configOf(invocation), KEY, ENTRY),
  test: { from: 'ava', code: '(runner.default || runner)(title, (t) => t.notThrows(check));' },
  search({ draft, invocation }) {
    const settings = readSettings(draft, configOf(invocation));
    // With @ava/typescript, AVA runs what tsc has made of a test, and a new one has not been compiled.
    const skips = settings.has('typescript') ? TYPESCRIPT : undefined;
    return {
      patterns: [...(settings.get('files') ?? []), ...pathsAmong(invocation, argumentsOf(invocation))],
      skips,
    };
  },
  argumentsFor: ({ invocation, file }) => [
    file,
    ...keepFlags(argumentsOf(invocation), (name) => WITH_VALUE.test(name) || name === '--no-worker-threads'),
  ],
  foundNoTest: /Couldn.t find any|did not match the/,
};
