import type { BabelFile, ConfigAPI, PluginObj, TransformOptions } from '@babel/core';
import { BUILD, checkPluginOptions, type PluginOptions, remember } from '@liveseam/protocol';
import { readTarget } from './capabilities';
import { type Compilation, startCompilation } from './compilation';
import { combineOptions, findProjectOptions, reasonToBeOff, type Settings, withinStack } from './files';
import { afterAllPlugins, beforeModuleTransform, beforeOtherPlugins } from './pipeline';
import { guardParser, type Tools } from './read/guard-parser';

const compilations = new WeakMap<BabelFile, { compilation: Compilation; owner: object }>();
const nameOf = (file: BabelFile): string => file.opts.filename ?? 'The source';

/**
 * Babel runs the CommonJS transform on leaving the program, in the order of the config. Wrapping that
 * visitor lets us go just before it wherever we are listed, and after everything else.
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

export default function liveseam(api: ConfigAPI & Tools, options: PluginOptions, root: string): PluginObj {
  api.assertVersion('^7.22.0 || ^8.0.0-0');
  checkPluginOptions(options);
  const env = api.env();
  const targetOf = readTarget(api);
  const isOn = (babelOptions: TransformOptions): boolean =>
    reasonToBeOff(options.enabled, env, targetOf(babelOptions).writesNoBuild) === undefined;
  const known = new Map<string | undefined, Settings>();
  // Read for each file, since Babel keeps a plugin for as long as a watcher runs.
  const settings = (): Settings => {
    const project = findProjectOptions(process.cwd()) ?? findProjectOptions(root);
    return remember(known, JSON.stringify(project), () => combineOptions(options, root, project));
  };
  // A config can list the plugin twice. The first instance that is on decides, also that a file is left alone.
  const own = (file: BabelFile, pass: object): Compilation | undefined => {
    const entry = compilations.get(file);
    return entry?.owner === pass && !entry.compilation.skipped ? entry.compilation : undefined;
  };

  return {
    name: 'liveseam',
    ...guardParser(api, targetOf, (file, given) => isOn(given) && !settings().skipReason(file)),
    pre(file) {
      if (compilations.has(file) || !isOn(file.opts)) return;
      const { skipReason, optionsFor } = settings();
      const compilation = startCompilation({
        file,
        t: api.types,
        parseSync: api.parseSync,
        target: targetOf(file.opts),
        options: optionsFor(file.opts.filename ?? undefined),
        skipReason,
      });
      compilations.set(file, { compilation, owner: this });
      if (compilation.skipped) return;
      interceptModuleTransform(file, compilation);
      withinStack(nameOf(file), () => beforeOtherPlugins(compilation));
    },
    visitor: {},
    post(file) {
      const compilation = own(file, this);
      if (compilation) withinStack(nameOf(file), () => afterAllPlugins(compilation));
    },
  };
}

// Jest and webpack key their caches by the JSON of the Babel config. This puts our build in it, so that
// an upgrade never meets code that was compiled for another runtime, and the options that are not in that config.
liveseam.toJSON = (): string => BUILD + (JSON.stringify(findProjectOptions(process.cwd())?.options) ?? '');
