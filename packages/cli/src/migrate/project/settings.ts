// The runner's settings that change what a mock means. A config is code, so this reads its text and does not run it.
import { readdirSync, readFileSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { remember } from '@liveseam/protocol';
import { foldersUpFrom } from '../../source/paths';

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

const configsAt = (folder: string): string => remember(texts, folder, () => configsIn(folder));
const configsAbove = (file: string): string[] => foldersUpFrom(dirname(file)).map(configsAt);

export const isSettingOn = (file: string, name: 'resetModules' | 'resetMocks' | 'mockReset'): boolean =>
  configsAbove(file).some((text) => new RegExp(`\\b${name}['"]?\\s*:\\s*true`).test(text));

/** Whether a config has a key that the path starts with, as in `paths`, `alias` and `moduleNameMapper`. */
export function seemsAlias(specifier: string, file: string): boolean {
  const start = specifier.split('/')[0]!.replace(/[^\w@~-]/g, '\\$&');
  const key = new RegExp(`['"\\s]\\^?${start}(['"]?\\s*:|\\$?['"]\\s*[:,]|\\\\*/.*['"]\\s*:)`);
  return configsAbove(file).some((text) => key.test(text));
}

/** The paths that Jest's and Vitest's configs among these files may mean by their set-up files. */
export function setUpPathsIn(files: string[], root: string): string[] {
  const folders = new Set([root, ...files.filter((each) => CONFIG.test(basename(each))).map(dirname)]);
  return [...folders].flatMap((folder) => {
    const lists = configsAt(folder).match(/\bsetupFiles\w*['"]?\s*:\s*(\[[^\]]*\]|['"].*?['"])/g) ?? [];
    const paths = lists.flatMap(
      (list) => list.slice(list.indexOf(':')).match(/(?<=['"`])[^'"`\s,]+(?=['"`])/g) ?? [],
    );
    return paths.flatMap((path) =>
      [folder, root].map((base) => resolve(base, path.replace('<rootDir>', '.'))),
    );
  });
}
