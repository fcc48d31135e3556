import { basename, dirname, join, resolve } from 'node:path';
import { editConfig, stringsIn } from '../edit/config-file';
import { insertImport } from '../edit/insert';
import { nameFrom } from '../../source/paths';
import { firstExisting } from '../project';
import { readSettings } from '../edit/lists';
import { REGISTER } from '../scripts/edit-script';
import { type Arguments, keepFlags, readArguments } from '../scripts/flags';
import type { Invocation } from '../scripts/invocations';
import type { Runner } from './runner';
import { givenConfig, inFolder, withExtensions } from './shared';

const CONFIGS = withExtensions('playwright.config', 'ts js mts mjs cts cjs');
const WITH_VALUE = /^(-c|--(config|tsconfig))$/;

const argumentsOf = ({ args }: Invocation): Arguments => readArguments(args, WITH_VALUE);

/** `--config` may name a folder. */
function configOf(invocation: Invocation): string {
  const given = givenConfig(invocation, argumentsOf(invocation)) ?? invocation.cwd;
  if (/\.[cm]?[jt]s$/.test(given) && given !== invocation.cwd) return given;
  return firstExisting(given, CONFIGS) ?? join(given, 'playwright.config.mjs');
}

export const playwright: Runner = {
  name: 'playwright',
  title: 'Playwright Test',
  commands: ['playwright'],
  isStartedBy: ({ args }) => args[0]?.text === 'test',
  package: { name: '@playwright/test' },
  switchOn(draft, invocation) {
    const file = configOf(invocation);
    if (!draft.exists(file) && file.endsWith('playwright.config.mjs'))
      return draft.write(file, `import '${REGISTER}';\n\nexport default {};\n`);
    editConfig(draft, file, (config) => {
      if (!stringsIn(config.program).includes(REGISTER)) insertImport(config, { from: REGISTER });
    });
  },
  byHand: (draft, invocation) =>
    `Add this line at the top of ${draft.nameOf(configOf(invocation))}:\n\n  import '${REGISTER}';`,
  test: { from: '@playwright/test', isNamespace: true, code: 'runner.test(title, () => check());' },
  search({ draft, invocation }) {
    const file = configOf(invocation);
    const settings = readSettings(draft, { file, under: [] });
    const folder =
      nameFrom(invocation.cwd, resolve(dirname(file), settings.get('testDir')?.at(-1) ?? '.')) || '.';
    return { patterns: [...(settings.get('testMatch') ?? []).map((glob) => inFolder(folder, glob)), folder] };
  },
  argumentsFor: ({ invocation, file, scratch }) => [
    ...['test', basename(file), ...keepFlags(argumentsOf(invocation), (name) => WITH_VALUE.test(name))],
    ...['--reporter=line', '--no-deps', '--retries=0', '--workers=1', `--output=${join(scratch, 'results')}`],
  ],
  foundNoTest: /No tests found/,
};
