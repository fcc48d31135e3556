// Asks Vitest which files it loads itself. The projects are kept here, and not in the plugin: Vitest 4 makes another
// instance of that for the browser's server, which hears of none.
import { idOfFile } from '@liveseam/node-system';
import { namesApi } from '@liveseam/protocol';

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
  /** Private. Set once Vitest has looked for the files of `--typecheck`. */
  typecheckFilesList?: string[] | null;
}

const { existsSync, readFileSync } = process.getBuiltinModule('node:fs');

const projects = new Map<string, { project: VitestProject; setUpFiles: string[] }>();

let rules = '';

/** Changes whenever `isLoadedByVitest` may, and is far quicker to ask. */
export const rulesForLoading = (): string => rules;

/** After a restart, a project takes the place of its earlier self. */
export function noteProject(project: VitestProject): void {
  const { root, setupFiles } = project.config;
  projects.set(`${project.name} ${root}`, { project, setUpFiles: setupFiles.map(idOfFile) });
  const configs = [...projects.values()].map(({ project: { config } }) =>
    JSON.stringify([
      config.root,
      config.dir,
      config.include,
      config.exclude,
      config.includeSource,
      config.setupFiles,
    ]),
  );
  rules = configs.sort().join();
}

/** Vitest counts a module with tests in its source too. Other files import that, perhaps in a cycle, so it loads as any other. */
const isOnlyATestFile = (project: VitestProject, id: string): boolean =>
  project.matchesTestGlob(id) &&
  !(project.config.includeSource?.length && readFileSync(id, 'utf8').includes('import.meta.vitest'));

/** As a test file or as a set-up file. A plugin's module, which has no file, is neither. */
export const isLoadedByVitest = (id: string): boolean =>
  existsSync(id) &&
  [...projects.values()].some(
    ({ project, setUpFiles }) => setUpFiles.includes(id) || isOnlyATestFile(project, id),
  );

/** Vitest reads the tests' names from the output of such a file, and never runs it. */
export const isOnlyTypeChecked = (id: string): boolean =>
  [...projects.values()].some(({ project }) => project.typecheckFilesList?.includes(id)) &&
  !isLoadedByVitest(id);

/** For a test file: those whose mocks may apply to it. Before version 5, Vitest does not follow their imports. */
export const setUpFilesWithApi = (id: string): string[] =>
  [...projects.values()].flatMap(({ project, setUpFiles }) =>
    setUpFiles.length > 0 && existsSync(id) && isOnlyATestFile(project, id)
      ? setUpFiles.filter((file) => existsSync(file) && namesApi(readFileSync(file, 'utf8')))
      : [],
  );

/** Whether Vitest runs only the tests that are related to some files. */
export const isSelectingTests = (): boolean =>
  [...projects.values()].some(({ project: { vitest } }) => vitest.config.related || vitest.config.changed);
