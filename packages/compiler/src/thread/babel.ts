// Loads Babel and our plugin. Call these inside `observe`, so that their versions count among a result's inputs.
import type * as Babel from '@babel/core';
import { codedError, type Options } from '@liveseam/protocol';
import { join } from '../project/builtins';
import { distFolder, projectFolder } from '../project/project';
import { notePath } from './observe/reads';
import { whenObserving } from './observe/state';

export type BabelCore = typeof Babel & {
  /** Missing from the published types. */
  loadOptionsSync(options: Babel.TransformOptions): object | null;
  loadPartialConfigSync: typeof Babel.loadPartialConfig;
  createConfigItemSync(item: Babel.PluginItem, options: { dirname: string }): Babel.ConfigItem;
};

let core: BabelCore | undefined;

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
  if (entry === undefined)
    throw codedError(
      'BABEL_MISSING',
      'Liveseam compiles with Babel, which is not installed. Run "npm install --save-dev @babel/core".',
    );
  // The project may install a Babel of its own later.
  whenObserving(() => notePath('presence', join(projectFolder, 'node_modules', '@babel', 'core')));
  return (core = require(entry) as BabelCore);
}

export const loadPlugin = (): Babel.PluginTarget =>
  (require('@liveseam/babel-plugin') as { default: Babel.PluginTarget }).default;

const pluginItems = new WeakMap<Options, Babel.ConfigItem>();

/** Our plugin, as an item that Babel sets up once for all files. */
export function pluginWith(options: Options, dirname: string): Babel.ConfigItem {
  const known = pluginItems.get(options);
  if (known) return known;
  // Named, so that it does not replace an instance in the config.
  const item = loadBabel().createConfigItemSync([loadPlugin(), options, 'liveseam/register'], { dirname });
  pluginItems.set(options, item);
  return item;
}

export const isBabel7 = (): boolean => loadBabel().version.startsWith('7.');
