// A project that is listed by its path has a config file of its own, which Jest would read without our stage.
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

/** Reading the root's config again calls `withLiveseam` again, which must not start over. */
let isReading = false;

const stringsIn = (projects: Project[] = []): string[] => projects.filter((each) => typeof each === 'string');

/** A pattern such as `packages/*` also matches a README, which Jest leaves out. */
const mayBeProject = (path: string): boolean =>
  /\.([cm]?[jt]s|json)$/.test(path) || statSync(path, { throwIfNoEntry: false })?.isDirectory() === true;

async function readAll(projects: Project[], reader: Required<ConfigReader>): Promise<Project[]> {
  const read = (path: string | undefined): ReturnType<typeof reader.readInitialOptions> =>
    reader.readInitialOptions(path, { skipMultipleConfigError: true });
  const flags = { config: { type: 'string', short: 'c' }, rootDir: { type: 'string' } } as const;
  const argv = parseArgs({ options: flags, strict: false }).values as Partial<
    Record<keyof typeof flags, string>
  >;
  // Only Jest knows the folder that the paths start from. It may have been told of another config than this one.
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
      // What cannot be read stays a path, so that Jest reports it.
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
