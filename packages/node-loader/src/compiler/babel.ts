// Loads Babel, late. Call these inside `observe`.
/* eslint-disable @typescript-eslint/no-require-imports -- a warm run must not load them */
import type * as Babel from '@babel/core';
import type { Options } from '@liveseam/protocol';
import { join } from './builtins';
import { notePath } from './cache/inputs';
import { babelMissing } from './errors';
import { whenObserving } from './observe/state';
import { distFolder, projectFolder } from './project';

export type BabelCore = typeof Babel & {
  /** Missing from the published types. */
  loadOptionsSync(options: Babel.TransformOptions): object | null;
  loadPartialConfigSync: typeof Babel.loadPartialConfig;
  createConfigItemSync(item: Babel.PluginItem, options: { dirname: string }): Babel.ConfigItem;
};

let core: BabelCore | undefined;
let wasPreloaded = false;

export function resolveFrom(folders: string[], name: string): string | undefined {
  try {
    return require.resolve(name, { paths: folders });
  } catch {
    return undefined;
  }
}

export function loadBabel(): BabelCore {
  if (core) return core;
  const entry = resolveFrom([projectFolder, distFolder], '@babel/core');
  if (entry === undefined) throw babelMissing();
  // The project may install a Babel of its own later.
  whenObserving(() => notePath('presence', join(projectFolder, 'node_modules', '@babel', 'core')));
  wasPreloaded = entry in require.cache;
  return (core = require(entry) as BabelCore);
}

/** False if something else loaded Babel first: its plugins may have read things before we watched. */
export const sawBabelLoad = (): boolean => !wasPreloaded;

const pluginItems = new WeakMap<Options, Babel.ConfigItem>();

/** Our plugin, as an item that Babel sets up once for all files. */
export function pluginWith(options: Options, dirname: string): Babel.ConfigItem {
  const known = pluginItems.get(options);
  if (known) return known;
  const plugin = (require('@liveseam/babel-plugin') as { default: Babel.PluginTarget }).default;
  // Named, so that it does not replace an instance in the config.
  const item = loadBabel().createConfigItemSync([plugin, options, 'liveseam/register'], { dirname });
  pluginItems.set(options, item);
  return item;
}

export const isBabel7 = (): boolean => loadBabel().version.startsWith('7.');
