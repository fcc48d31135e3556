// Playwright hides ES modules from hooks that start before its own, so its config imports `liveseam/register`.
import { basename, dirname, join, resolve } from 'node:path';
import { type ConfigFile, isCode } from '../../config/config-file';
import { importOf } from '../../config/find-values';
import { nameFrom } from '../../source/paths';
import { editConfig, REGISTER } from '../edit/configs';
import { insertImport } from '../edit/insert';
import { readList } from '../edit/lists';
import { firstExisting } from '../project';
import type { Runner, Start } from './runner';
import { inFolder, withExtensions } from './shared';

const CONFIGS = withExtensions('playwright.config', 'ts js mts mjs cts cjs');

/** `--config` may name a folder. */
function configOf({ cwd, givenConfig = cwd }: Start): string {
  if (givenConfig !== cwd && isCode(givenConfig)) return givenConfig;
  return firstExisting(givenConfig, CONFIGS) ?? join(givenConfig, 'playwright.config.mjs');
}

function addImport(config: ConfigFile): void {
  const isThere = config.program.body.some((each) =>
    each.type === 'ImportDeclaration'
      ? each.source.value === REGISTER && each.specifiers.length === 0
      : each.type === 'ExpressionStatement' && importOf(config, each.expression)?.from === REGISTER,
  );
  if (!isThere) insertImport(config, REGISTER);
}

export const playwright: Runner = {
  name: 'playwright',
  title: 'Playwright Test',
  commands: ['playwright'],
  valueFlags: 'c config tsconfig',
  isStartedBy: ({ args }) => args[0]?.text === 'test',
  package: { name: '@playwright/test' },
  switchOn(draft, start) {
    const file = configOf(start);
    if (file !== start.givenConfig) draft.write(file, draft.textOf(file) ?? 'export default {};\n');
    editConfig(draft, file, addImport);
  },
  byHand: `Add this line at the top of Playwright's config:\n\n  import '${REGISTER}';`,
  test: { from: '@playwright/test', isNamespace: true, code: 'runner.test(title, () => check());' },
  search(draft, start) {
    const at = { file: configOf(start), under: [] };
    const folder = nameFrom(start.cwd, resolve(dirname(at.file), ...readList(draft, at, 'testDir'))) || '.';
    return { patterns: [...readList(draft, at, 'testMatch').map((glob) => inFolder(folder, glob)), folder] };
  },
  argumentsFor: ({ loadingFlags }, file, scratch) => [
    ...['test', basename(file), ...loadingFlags],
    ...['--reporter=line', '--no-deps', '--retries=0', '--workers=1', `--output=${join(scratch, 'results')}`],
  ],
  foundNoTest: /No tests found/,
};
