// A project that `projects` lists by its path has a config file of its own, which lacks our transformer. So we read
// those configs as Jest would, and list them as objects, to which `withLiveseam` can add it.
import { statSync } from 'node:fs';
import { parseArgs } from 'node:util';
import { requireInside } from '../running-jest';

export interface JestConfig {
  rootDir?: string;
  projects?: (string | JestConfig)[];
  transform?: Record<string, unknown>;
  globals?: object;
}

type Project = string | JestConfig;

/** The public functions of jest-config. Jest before 29.3 lacks the first. */
interface ConfigReader {
  readInitialOptions?(
    path: string | undefined,
    options: { skipMultipleConfigError: boolean },
  ): Promise<{ config: JestConfig; configPath: string | null }>;
  normalize(config: JestConfig, argv: object): Promise<{ options: { projects: string[] } }>;
}

/** `readAll` loads the root config again, which calls `withLiveseam` again. That inner call must not read once more. */
let isReading = false;

const stringsIn = (projects: Project[] = []): string[] => projects.filter((each) => typeof each === 'string');

/** A pattern such as `packages/*` also matches a README, which Jest leaves out. */
const mayBeProject = (path: string): boolean =>
  /\.([cm]?[jt]s|json)$/.test(path) || statSync(path, { throwIfNoEntry: false })?.isDirectory() === true;

async function readAll(projects: Project[], reader: Required<ConfigReader>): Promise<Project[]> {
  const read = (path: string | undefined): ReturnType<typeof reader.readInitialOptions> =>
    reader.readInitialOptions(path, { skipMultipleConfigError: true });
  const flags = { config: { type: 'string', short: 'c' }, rootDir: { type: 'string' } } as const;
  const argv = parseArgs({ options: flags, strict: false }).values as { config?: string; rootDir?: string };
  // The paths are relative to the root config's folder, which only Jest can tell. If the config that Jest finds lists
  // other projects, it is not the one that called us, and the paths are left as they are.
  const root = await read(argv.config).catch(() => undefined);
  if (!root || stringsIn(root.config.projects).join() !== stringsIn(projects).join()) return projects;

  const all: Project[] = [];
  for (const project of projects) {
    if (typeof project !== 'string') {
      all.push(project);
      continue;
    }
    const rootDir = argv.rootDir ?? root.config.rootDir;
    for (const path of (await reader.normalize({ rootDir, projects: [project] }, {})).options.projects) {
      // A config that cannot be read stays a path, so that Jest reports the error.
      const found = mayBeProject(path) ? await read(path).catch(() => undefined) : undefined;
      all.push(found && found.configPath !== root.configPath ? found.config : path);
    }
  }
  return all;
}

/** The projects, with each path replaced by the configs that it leads to. */
export async function readListedProjects(projects: Project[]): Promise<Project[]> {
  const reader = requireInside('jest-config')?.('jest-config') as ConfigReader | undefined;
  if (isReading || !reader?.readInitialOptions) return projects;
  isReading = true;
  try {
    return await readAll(projects, reader as Required<ConfigReader>);
  } finally {
    isReading = false;
  }
}
