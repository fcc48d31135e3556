import type { Outline } from '@liveseam/protocol';
import { isTooLarge } from '../../../babel-plugin/src/files';
import { loadBabel, pluginWith, sawBabelLoad } from './babel';
import { baseOptions, callerFor } from './babel-options';
import { readEntry, slotFor, writeEntry } from './cache/entries';
import { compile, findCompiled } from './compile';
import { scopeOf } from './config-scope';
import { memoisedByFile } from './file-memo';
import { formatOf } from './node-format';
import { observe } from './observe';
import { projectFolder } from './project';
import { skipReason } from './skip-reason';
import { isSourceFile, isTypeScript, syntaxPlugin, withDialect } from './syntax';
import { type CompileRequest, outlineIn } from './transform';

const EVERY_FILE = { exclude: [] };

function outlineWithoutConfig(file: string, source: string, outlineOnly: boolean): Outline | undefined {
  if (isTooLarge(source)) return undefined;
  // Jest takes ES syntax in a file that Node calls CommonJS, and the reverse.
  const options = { ...baseOptions(file, undefined), caller: callerFor(formatOf(file), { outlineOnly }) };
  try {
    return observe(file, undefined, () =>
      withDialect(file, source, (syntax) => {
        const plugins = [[syntaxPlugin, { syntax }], pluginWith(EVERY_FILE, projectFolder)];
        // In production the plugin would do nothing.
        const settings = {
          ...options,
          envName: 'test',
          plugins,
          code: false,
          inputSourceMap: false as never,
        };
        return outlineIn(loadBabel().transformSync(source, settings));
      }),
    );
  } catch {
    return undefined;
  }
}

/** The ways in which the loader may have asked for a file, likeliest first. */
function possibleRequests(file: string, source: string): CompileRequest[] {
  const known = formatOf(file);
  const formats = known ? [known] : ([undefined, 'module', 'commonjs'] as const);
  const claims = isTypeScript(file) || file.endsWith('x') ? [false, true] : [false];
  return formats.flatMap((format) => claims.map((claimed) => ({ file, source, format, claimed })));
}

const configuredOutline = memoisedByFile((file, source): Outline | undefined => {
  const requests = possibleRequests(file, source);
  for (const request of requests) {
    const compiled = findCompiled(request);
    if (compiled) return compiled.outline;
  }
  const slot = slotFor(file, 'outline', source, scopeOf(file));
  const cached = readEntry<Outline | undefined>(slot);
  if (cached) return cached.data;
  let outline: Outline | undefined;
  try {
    outline = compile(requests[0]!).outline;
    if (sawBabelLoad()) return outline;
  } catch {
    // The presets that it needs may be in the test runner's own config.
    outline = outlineWithoutConfig(file, source, false);
  }
  writeEntry(slot, { data: outline, code: '' });
  return outline;
});

const forcedOutline = memoisedByFile((file, source): Outline | undefined => {
  const slot = slotFor(file, `forced outline ${formatOf(file)}`, source);
  const cached = readEntry<Outline | undefined>(slot);
  if (cached) return cached.data;
  const outline = outlineWithoutConfig(file, source, true);
  writeEntry(slot, { data: outline, code: '' });
  return outline;
});

function isSkipped(file: string): boolean {
  try {
    return skipReason(file) !== undefined;
  } catch {
    // The test runner may cope with a config that we cannot load, such as one that awaits.
    return /[\\/]node_modules[\\/]/.test(file);
  }
}

export function outlineOf(file: string, force = false): Outline | undefined {
  if (!isSourceFile(file)) return undefined;
  const outline = isSkipped(file) ? undefined : configuredOutline(file);
  return outline ?? (force ? forcedOutline(file) : undefined);
}
