// Finds the package manager, and gives its command for whatever is not installed.
import { existsSync, realpathSync } from 'node:fs';
import { join } from 'node:path';
import { resolveCommand } from 'package-manager-detector/commands';
import { detect, getUserAgent } from 'package-manager-detector/detect';
import type { Agent } from 'package-manager-detector';
import { Refusal } from '../command';
import { declares, installedAt, manifestFor, type Project } from './project';

export async function findPackageManager({ root }: Project): Promise<Agent> {
  if (!manifestFor(root)) return 'deno';
  const found = await detect({
    cwd: root,
    strategies: ['lockfile', 'packageManager-field', 'devEngines-field', 'install-metadata'],
  });
  const isDenoAlone = !existsSync(join(root, 'package.json'));
  return found?.agent ?? (isDenoAlone ? 'deno' : (getUserAgent() ?? 'npm'));
}

function isInstalled({ root }: Project, name: string): boolean {
  if (!manifestFor(root)) return false;
  if (installedAt(root, name)) return true;
  // pnpm puts a peer dependency beside the package that needs it, where the project cannot see it.
  const liveseam = name === '@babel/core' ? installedAt(root, 'liveseam') : undefined;
  return liveseam !== undefined && installedAt(realpathSync(liveseam), name) !== undefined;
}

function commandToInstall(project: Project, manager: Agent, missing: string[]): string {
  const undeclared = missing.filter((name) => !declares(project.manifest, name));
  // Without a flag, pnpm and Yarn 1 refuse to add to the root of a workspace.
  const atWorkspaceRoot =
    manager.startsWith('pnpm') && existsSync(join(project.root, 'pnpm-workspace.yaml'))
      ? ['-w']
      : manager === 'yarn' && project.manifest.workspaces
        ? ['-W']
        : [];
  // Deno finds a preload only if package.json lists it.
  const inManifest = manager === 'deno' ? ['--package-json'] : [];
  const { command, args } =
    undeclared.length > 0
      ? resolveCommand(manager, 'add', ['-D', ...atWorkspaceRoot, ...inManifest, ...undeclared])!
      : resolveCommand(manager, 'install', [])!;
  return [command, ...args].join(' ');
}

export function checkInstalled(project: Project, manager: Agent, names: string[]): void {
  const missing = names.filter((name) => !isInstalled(project, name));
  if (missing.length === 0) return;
  throw new Refusal(
    `${new Intl.ListFormat('en-GB').format(missing)} ${missing.length > 1 ? 'are' : 'is'} not installed, ` +
      `so nothing was changed. Run this in ${project.root}, and then "liveseam init" again:\n\n` +
      `  ${commandToInstall(project, manager, missing)}`,
  );
}
