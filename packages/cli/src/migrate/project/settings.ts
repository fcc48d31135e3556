// The runner's settings that change what a mock means. A config is code, so this reads its text and does not run it.
import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { remember } from '@liveseam/protocol';
import { foldersUpFrom } from './modules';

const CONFIG = /^((jest|vitest|vite)\b.*\.([cm]?[jt]s|json)|package\.json|[jt]sconfig.*\.json)$/;
const texts = new Map<string, string>();

function configsIn(folder: string): string {
  try {
    const files = readdirSync(folder).filter((name) => CONFIG.test(name) && !/\.(test|spec)\./.test(name));
    return files.map((name) => readFileSync(join(folder, name), 'utf8')).join('\n');
  } catch {
    return '';
  }
}

const configsAbove = (file: string): string[] =>
  foldersUpFrom(dirname(file)).map((folder) => remember(texts, folder, () => configsIn(folder)));

export const isSettingOn = (file: string, name: 'resetModules' | 'mockReset'): boolean =>
  configsAbove(file).some((text) => new RegExp(`\\b${name}['"]?\\s*:\\s*true`).test(text));

/** Whether a config has a key that the path starts with, as in `paths`, `alias` and `moduleNameMapper`. */
export function seemsAlias(specifier: string, file: string): boolean {
  const start = specifier.split('/')[0]!.replace(/[^\w@~-]/g, '\\$&');
  const key = new RegExp(`['"\\s]\\^?${start}(['"]?\\s*:|\\$?['"]\\s*[:,]|\\\\*/.*['"]\\s*:)`);
  return configsAbove(file).some((text) => key.test(text));
}
