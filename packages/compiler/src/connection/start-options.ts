// How Babel's thread starts: it must find packages as the tests do, and run none of their preloads or loaders.
import type { Variables } from '../project/fingerprints';
import { START_VALUE, START_VARIABLE } from '../project/project';

/** These change how modules resolve or load, or which warnings show. */
const KEPT_SWITCH =
  /^--(preserve-symlinks|no-warnings|no-deprecation|(no-)?(experimental-)?(require-module|strip-types|transform-types|detect-module))$/;
const KEPT_WITH_VALUE = /^(-C|--conditions|--disable-warning)$/;
const PRELOAD = /^(-r|--require|--import|--loader|--experimental-loader)$/;
/** Under Yarn's Plug'n'Play, no package resolves without its two preloads. */
const YARN_PRELOAD = /(^|[/\\])\.pnp\.(c?js|loader\.mjs)$/;

/** Node splits NODE_OPTIONS at spaces outside double quotes. */
const wordsIn = (options = ''): string[] =>
  (options.match(/(?:"(?:\\.|[^"\\])*"|[^ "])+/g) ?? []).map((word) =>
    word.replace(/"((?:\\.|[^"\\])*)"/g, (_, quoted: string) => quoted.replace(/\\(.)/g, '$1')),
  );

export function flagsForBabel(execArgv: string[], nodeOptions: string | undefined): string[] {
  const words = [...wordsIn(nodeOptions), ...execArgv].flatMap(
    (word) => /^(--[\w-]+)=(.*)$/s.exec(word)?.slice(1) ?? word,
  );
  return words.flatMap((word, index) => {
    const value = words[index + 1] ?? '';
    if (KEPT_WITH_VALUE.test(word) || (PRELOAD.test(word) && YARN_PRELOAD.test(value))) return [word, value];
    return KEPT_SWITCH.test(word) ? [word] : [];
  });
}

/** Node would act on the two that are left out as it starts. The first job brings them back, for configs to read. */
export function variablesAtStart(variables: Variables): Variables {
  const atStart: Variables = { ...variables, [START_VARIABLE]: START_VALUE };
  delete atStart.NODE_OPTIONS;
  delete atStart.NODE_V8_COVERAGE;
  return atStart;
}
