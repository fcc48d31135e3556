// Asks Vitest which files it loads itself. The projects are kept in this module, and not in our plugin, because Vitest
// 4 makes another instance of the plugin for the browser's server, and tells that one of no project.
import { idOfFile } from '@liveseam/node-system';
import { namesApi } from '@liveseam/protocol';
import { isTypeChecked } from './static-parsing';

export interface VitestProject {
  name: string;
  vitest: { config: { related?: string[]; changed?: unknown } };
  config: {
    root: string;
    setupFiles: string[];
    include?: string[];
    exclude?: string[];
    includeSource?: string[];
    dir?: string;
  };
  matchesTestGlob(id: string): boolean;
}

const { existsSync, readFileSync } = process.getBuiltinModule('node:fs');

/** `rules` is the part of the project's config that decides which files it loads, as JSON. */
const projects = new Map<string, { project: VitestProject; setUpFiles: string[]; rules: string }>();

/** A text for cache keys. It changes whenever an answer of `isLoadedByVitest` may, and is far quicker to get. */
export const rulesForLoading = (): string =>
  Array.from(projects.values(), ({ rules }) => rules)
    .sort()
    .join();

/** After a restart, a project replaces the earlier one of the same name and root. */
export function noteProject(project: VitestProject): void {
  const { root, dir, include, exclude, includeSource, setupFiles } = project.config;
  const rules = JSON.stringify([root, dir, include, exclude, includeSource, setupFiles]);
  projects.set(`${project.name} ${root}`, { project, setUpFiles: setupFiles.map(idOfFile), rules });
}

/**
 * To Vitest, a module with in-source tests is a test file too. But other files import such a module, perhaps in a
 * cycle, so we compile it as an ordinary module.
 */
const isOnlyATestFile = (project: VitestProject, id: string): boolean =>
  project.matchesTestGlob(id) &&
  !(project.config.includeSource?.length && readFileSync(id, 'utf8').includes('import.meta.vitest'));

/** Whether Vitest loads this as a test file or as a set-up file. A virtual module, which has no file, is neither. */
export const isLoadedByVitest = (id: string): boolean =>
  existsSync(id) &&
  [...projects.values()].some(
    ({ project, setUpFiles }) => setUpFiles.includes(id) || isOnlyATestFile(project, id),
  );

/** Vitest reads the tests' names from the output of such a file, and never runs it. */
export const isOnlyTypeChecked = (id: string): boolean =>
  [...projects.values()].some(({ project }) => isTypeChecked(project, id)) && !isLoadedByVitest(id);

/** The set-up files whose mocks may apply to a test file. Before version 5, `vitest related` does not follow them. */
export const setUpFilesWithApi = (id: string): string[] =>
  [...projects.values()].flatMap(({ project, setUpFiles }) =>
    setUpFiles.length > 0 && existsSync(id) && isOnlyATestFile(project, id)
      ? setUpFiles.filter((file) => existsSync(file) && namesApi(readFileSync(file, 'utf8')))
      : [],
  );

/** Whether Vitest runs only the tests that are related to some files. */
export const isSelectingTests = (): boolean =>
  [...projects.values()].some(({ project: { vitest } }) => vitest.config.related || vitest.config.changed);
