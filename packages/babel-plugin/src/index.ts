// The Babel plugin. It decides whether to compile a file, and runs the passes of pipeline.ts at the right moments.
import type { BabelFile, ConfigAPI, PluginObj, TransformOptions } from '@babel/core';
import { BUILD, checkPluginOptions, type PluginOptions, remember } from '@liveseam/protocol';
import { readTarget } from './capabilities';
import { type Babel, type Compilation, startCompilation } from './compilation';
import { combineOptions, findProjectOptions, reasonToBeOff, type Settings, withinStack } from './files';
import { afterAllPlugins, beforeModuleTransform, beforeOtherPlugins } from './pipeline';
import { guardParser } from './read/guard-parser';

/** By file: the plugin instance that has taken it, and its compilation unless it is left alone. */
const compilations = new WeakMap<BabelFile, { compilation: Compilation | undefined; owner: object }>();
const nameOf = (file: BabelFile): string => file.opts.filename ?? 'The source';

/**
 * Babel's CommonJS transform runs on `Program.exit`, in the order of the config. Wrapping that visitor lets our rewrite
 * run just before it, wherever this plugin is listed.
 */
function interceptModuleTransform(file: BabelFile, compilation: Compilation): void {
  const outer = file.opts.wrapPluginVisitorMethod;
  file.opts.wrapPluginVisitorMethod = (plugin, phase, visit) => {
    const next = outer ? outer(plugin, phase, visit) : visit;
    if (plugin !== 'transform-modules-commonjs' || phase !== 'exit') return next;
    return (path, state) => {
      if (path.isProgram()) beforeModuleTransform(compilation, () => next(path, state));
      else next(path, state);
    };
  };
}

export default function liveseam(api: ConfigAPI & Babel, options: PluginOptions, root: string): PluginObj {
  api.assertVersion('^7.22.0 || ^8.0.0-0');
  checkPluginOptions(options, 'liveseam/babel');
  const env = api.env();
  const targetOf = readTarget(api);
  const isOn = (babelOptions: TransformOptions): boolean =>
    reasonToBeOff(options.enabled, env, targetOf(babelOptions).writesNoBuild) === undefined;
  const known = new Map<string | undefined, Settings>();
  // package.json is read again for each file, because in watch mode Babel keeps one plugin instance across edits.
  const settings = (): Settings => {
    const project = findProjectOptions(process.cwd()) ?? findProjectOptions(root);
    return remember(known, JSON.stringify(project), () => combineOptions(options, root, project));
  };

  const plugin: PluginObj = {
    name: 'liveseam',
    ...guardParser(api, targetOf, (file, given) => isOn(given) && !settings().skipReason(file)),
    pre(file) {
      // A config can list the plugin twice. The first instance that is on takes the file, even if only to skip it.
      if (compilations.has(file) || !isOn(file.opts)) return;
      const { skipReason, optionsFor } = settings();
      const ownOptions = optionsFor(file.opts.filename ?? undefined);
      const compilation = startCompilation(
        { file, t: api.types, parseSync: api.parseSync, target: targetOf(file.opts), options: ownOptions },
        skipReason,
      );
      compilations.set(file, { compilation, owner: this });
      if (!compilation) return;
      interceptModuleTransform(file, compilation);
      withinStack(nameOf(file), () => beforeOtherPlugins(compilation));
    },
    visitor: {},
    post(file) {
      const { compilation, owner } = compilations.get(file) ?? {};
      if (compilation && owner === this) withinStack(nameOf(file), () => afterAllPlugins(compilation));
    },
  };
  // `@babel/register` keys its cache by the JSON of the loaded plugins, which has only members that Babel knows.
  Object.assign(plugin.pre!, { toJSON: liveseam.toJSON });
  return plugin;
}

// Jest and webpack key their caches by the JSON of the Babel config. Adding our build and the options from package.json
// to that JSON makes them recompile after an upgrade or a change of those options.
liveseam.toJSON = (): string => BUILD + (JSON.stringify(findProjectOptions(process.cwd())?.options) ?? '');
