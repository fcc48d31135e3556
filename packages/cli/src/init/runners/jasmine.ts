import { readSettings, type Settings } from '../edit/lists';
import type { Draft } from '../draft';
import { firstExisting } from '../project';
import { addTestScript, insertAfter, REGISTER } from '../scripts/edit-script';
import { type Arguments, keepFlags, readArguments } from '../scripts/flags';
import type { Invocation } from '../scripts/invocations';
import type { Runner } from './runner';
import { givenConfig, inFolder, isRegistered, pathsAmong, withExtensions } from './shared';

const FLAG = `--require=${REGISTER}`;

/** Jasmine's flags have their value after an equals sign. */
const argumentsOf = ({ args }: Invocation): Arguments => readArguments(args, /^$/);

function settingsOf(draft: Draft, invocation: Invocation): Settings {
  const file =
    givenConfig(invocation, argumentsOf(invocation)) ??
    firstExisting(invocation.cwd, withExtensions('spec/support/jasmine', 'mjs json js'));
  return file ? readSettings(draft, { file, under: [] }) : new Map();
}

export const jasmine: Runner = {
  name: 'jasmine',
  title: 'Jasmine',
  commands: ['jasmine'],
  package: { name: 'jasmine' },
  switchOn(draft, invocation) {
    if (isRegistered(invocation, settingsOf(draft, invocation))) return;
    if (invocation.word) insertAfter(draft, invocation.word, FLAG);
    else addTestScript(draft, `jasmine ${FLAG}`);
  },
  byHand: () => `Give Jasmine this flag:\n\n  ${FLAG}`,
  test: { code: 'it(title, () => expect(check).not.toThrow());' },
  search({ draft, invocation }) {
    const settings = settingsOf(draft, invocation);
    const folder = settings.get('spec_dir')?.[0] || '.';
    const globs = (settings.get('spec_files') ?? []).map((glob) => inFolder(folder, glob));
    return { patterns: [...pathsAmong(invocation, argumentsOf(invocation)), ...globs, 'spec'] };
  },
  argumentsFor: ({ invocation, file }) => [
    ...keepFlags(argumentsOf(invocation), (name) => /^--(config|require|helper)$/.test(name)),
    file,
  ],
};
