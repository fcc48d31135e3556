// What can be told of a module from the disk, without the runner's config. Each file is read once.
import { existsSync, realpathSync, statSync } from 'node:fs';
import { createRequire, isBuiltin } from 'node:module';
import { dirname, isAbsolute, join, resolve } from 'node:path';
import { remember } from '@liveseam/protocol';
import { readText } from '../../source/files';
import { foldersUpFrom } from '../../source/paths';
import { type Outline, readOutline } from './outline';

export interface Module {
  /** `unknown`: a name that no package has, so an alias or nothing. `missing`: a path that leads nowhere. */
  kind: 'file' | 'builtin' | 'package' | 'unknown' | 'missing';
  /** The same for every spelling of the module. For a file, its path. */
  key: string;
  /** For a package. */
  folder?: string;
}

const EXTENSIONS = ['', '.js', '.ts', '.tsx', '.jsx', '.mjs', '.cjs', '.mts', '.cts', '.json'];

function isFile(path: string): boolean {
  try {
    return statSync(path, { throwIfNoEntry: false })?.isFile() ?? false;
  } catch {
    return false;
  }
}

function resolveAsNode(specifier: string, from: string): string | undefined {
  try {
    return createRequire(from).resolve(specifier);
  } catch {
    return undefined;
  }
}

function fileAt(path: string): string | undefined {
  const asTypeScript = ['ts', 'tsx'].map((extension) => path.replace(/(?<=\.[cm]?)jsx?$/, extension));
  const candidates = [
    ...EXTENSIONS.map((each) => path + each),
    ...asTypeScript,
    ...EXTENSIONS.slice(1).map((each) => join(path, `index${each}`)),
  ];
  return candidates.find(isFile) ?? resolveAsNode(path, path);
}

function locate(specifier: string, from: string): Module {
  if (isBuiltin(specifier) || specifier.startsWith('node:'))
    return { kind: 'builtin', key: `node:${specifier.replace(/^node:/, '')}` };
  if (/^\.\.?(\/|$)/.test(specifier) || isAbsolute(specifier)) {
    const path = resolve(dirname(from), specifier.replace(/\?.*/, ''));
    const file = fileAt(path);
    return file ? { kind: 'file', key: realpathSync(file) } : { kind: 'missing', key: path };
  }
  const name = /^(@[^/]*\/)?[^/]*/.exec(specifier)![0];
  const folder = foldersUpFrom(dirname(from))
    .map((each) => join(each, 'node_modules', name))
    .find(existsSync);
  if (folder) return { kind: 'package', key: specifier, folder: realpathSync(folder) };
  return { kind: resolveAsNode(specifier, from) ? 'package' : 'unknown', key: specifier };
}

export class Modules {
  private readonly located = new Map<string, Module>();
  private readonly outlines = new Map<string, Outline | undefined>();
  private readonly manifests = new Map<string, Record<string, unknown> | undefined>();

  resolve(specifier: string, from: string): Module {
    return remember(this.located, `${dirname(from)}\0${specifier}`, () => locate(specifier, from));
  }

  /** For the key of a module that has been resolved. */
  known(key: string): Module {
    return [...this.located.values()].find((each) => each.key === key)!;
  }

  /** Undefined for all but a project's file that parses. */
  outlineOf({ kind, key }: Module): Outline | undefined {
    return kind === 'file' ? remember(this.outlines, key, () => readOutline(key)) : undefined;
  }

  manifestIn(folder: string): Record<string, unknown> | undefined {
    return remember(this.manifests, folder, () => {
      try {
        return JSON.parse(readText(join(folder, 'package.json')).trim()) as Record<string, unknown>;
      } catch {
        return undefined;
      }
    });
  }

  /** The folder of the nearest package.json. */
  packageAround(file: string): string | undefined {
    return foldersUpFrom(dirname(file)).find((folder) => this.manifestIn(folder));
  }

  /** Whether Node takes the file for an ES module. */
  isEsModule(file: string): boolean {
    if (/\.[cm][jt]s$/.test(file)) return /\.m[jt]s$/.test(file);
    const folder = this.packageAround(file);
    return folder !== undefined && this.manifestIn(folder)!.type === 'module';
  }

  /** Whether it is written as an ES module, with no other entry for `require`. */
  isOnlyEsModule(module: Module): boolean {
    const manifest = module.folder === undefined ? undefined : this.manifestIn(module.folder);
    if (!manifest) return this.outlineOf(module)?.isEsModule === true;
    return (
      manifest.type === 'module' &&
      !/"require"|\.cjs"/.test(JSON.stringify([manifest.exports, manifest.main]))
    );
  }

  /** The module and all that the project's files load from there. Each file is read only when its turn has come. */
  private *reachedFrom(start: Module): Generator<Module> {
    const reached = new Set([start]);
    for (const module of reached) {
      yield module;
      for (const each of this.outlineOf(module)?.imports ?? []) reached.add(this.resolve(each, module.key));
    }
  }

  /** What the module, and the project's files below it, read as they load. */
  globalsReadAtLoad(start: Module): string[] {
    return [...this.reachedFrom(start)].flatMap((module) => this.outlineOf(module)?.globalsReadAtLoad ?? []);
  }

  /** Zero if the package is not installed. */
  majorVersionOf(name: string, from: string): number {
    const { folder } = this.resolve(name, from);
    return parseInt(String(folder && this.manifestIn(folder)?.version)) || 0;
  }

  /** Whether a load of this path may run project code that uses the module. An alias may lead anywhere. */
  mayLeadTo(specifier: string, from: string, target: Module): boolean {
    for (const module of this.reachedFrom(this.resolve(specifier, from))) {
      if (module.key === target.key) return true;
      if (module.kind === 'unknown' && !/^(liveseam|@jest\/globals|vitest)$/.test(module.key)) return true;
      if (module.kind === 'file' && target.kind === 'unknown') return true;
    }
    return false;
  }
}
