import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { addToTomlList } from '../edit/toml';
import { REGISTER } from '../scripts/edit-script';
import { type Arguments, keepFlags, readArguments } from '../scripts/flags';
import type { Invocation } from '../scripts/invocations';
import type { Runner } from './runner';
import { givenConfig, isRegistered, pathsAmong } from './shared';

const WITH_VALUE = /^(-[rc]|--(preload|require|config|env-file|conditions|define|tsconfig-override))$/;

const argumentsOf = ({ args }: Invocation): Arguments => readArguments(args, WITH_VALUE);

const configOf = (invocation: Invocation): string =>
  givenConfig(invocation, argumentsOf(invocation)) ?? join(invocation.cwd, 'bunfig.toml');

export const bun: Runner = {
  name: 'bun',
  title: 'Bun',
  commands: ['bun'],
  isStartedBy: (invocation) => argumentsOf(invocation).others[0]?.text === 'test',
  signs: ['bunfig.toml', 'bun.lock', 'bun.lockb'],
  switchOn(draft, invocation) {
    const file = configOf(invocation);
    const text = draft.exists(file) ? draft.read(file) : '';
    if (isRegistered(invocation) || text.replace(/#.*/g, '').includes(REGISTER)) return;
    draft.write(file, addToTomlList(file, text, 'test', 'preload', REGISTER));
  },
  byHand: (draft, invocation) =>
    `Make it the first preload in ${draft.nameOf(configOf(invocation))}:\n\n  [test]\n  preload = ["${REGISTER}"]`,
  test: { from: 'bun:test', isNamespace: true, code: 'runner.test(title, check);' },
  search: ({ invocation }) => ({
    patterns: pathsAmong(invocation, argumentsOf(invocation)),
    takes: (name) => /[._](test|spec)\.\w+$/.test(name),
  }),
  argumentsFor({ draft, invocation, file, scratch }) {
    // No flag switches off the coverage that a config asks for, so Bun gets a copy without it.
    const [config, copy] = [configOf(invocation), join(scratch, 'bunfig.toml')];
    const text = draft.exists(config) ? draft.read(config) : '';
    writeFileSync(
      copy,
      text.replace(/^(\s*coverage\s*=\s*)true/m, '$1false').replace(/^\s*junit\s*=.*/m, ''),
    );
    const flags = keepFlags(
      argumentsOf(invocation),
      (name) => WITH_VALUE.test(name) && !/^(-c|--config)$/.test(name),
    );
    // Without the dot, Bun takes a path for a filter.
    return ['test', `--config=${copy}`, ...flags, `./${file}`];
  },
};
