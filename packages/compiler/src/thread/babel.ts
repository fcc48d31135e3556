// Loads Babel and our plugin. Call these inside `observe`, so that their versions count among a result's inputs.
import type * as Babel from '@babel/core';
import { attempt, codedError, type Options, type PluginOptions, remember } from '@liveseam/protocol';
import { join } from '../project/builtins';
import { distFolder, projectFolder } from '../project/project';
import { notePath, whenObserving } from './observe/reads';

/** The published types lack these functions. */
type BabelCore = typeof Babel & {
  loadOptionsSync(
    options: Babel.TransformOptions,
  ): { plugins: { key?: string; options?: PluginOptions }[] } | null;
  loadPartialConfigSync: typeof Babel.loadPartialConfig;
  createConfigItemSync(item: Babel.PluginItem, options: { dirname: string }): Babel.ConfigItem;
};

let core: BabelCore | undefined;

export const resolveFrom = (folders: string[], name: string): string | undefined =>
  attempt(() => require.resolve(name, { paths: folders }));

export function loadBabel(): BabelCore {
  if (core) return core;
  const entry = resolveFrom([projectFolder, distFolder], '@babel/core');
  if (entry === undefined)
    throw codedError(
      'BABEL_MISSING',
      'Liveseam compiles with Babel, which is not installed. Run "npm install --save-dev @babel/core".',
    );
  // If the project later installs a Babel of its own, what this one has compiled must no longer be used.
  whenObserving(() => notePath('presence', join(projectFolder, 'node_modules', '@babel', 'core')));
  return (core = require(entry) as BabelCore);
}

export const loadPlugin = (): Babel.PluginTarget =>
  (require('@liveseam/babel-plugin') as { default: Babel.PluginTarget }).default;

const pluginItems = new WeakMap<Options, Babel.ConfigItem>();

/**
 * Our plugin, as a config item, which Babel sets up only once for all files. It is given a name, without which it would
 * replace an instance that the config lists.
 */
export const pluginWith = (options: Options, dirname: string): Babel.ConfigItem =>
  remember(pluginItems, options, () =>
    loadBabel().createConfigItemSync([loadPlugin(), options, 'liveseam/register'], { dirname }),
  );

export const isBabel7 = (): boolean => loadBabel().version.startsWith('7.');
