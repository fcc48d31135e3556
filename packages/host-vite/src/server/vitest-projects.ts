// Asks Vitest which files it loads itself. The projects are kept here, and not in the plugin: Vitest 4 makes another
// instance of that for the browser's server, which hears of none.
import { idOfFile } from '@liveseam/node-system';

export interface VitestProject {
  name: string;
  config: { root: string; setupFiles: string[] };
  matchesTestGlob(id: string): boolean;
}

const { existsSync } = process.getBuiltinModule('node:fs');

const projects = new Map<string, { project: VitestProject; setUpFiles: string[] }>();

/** After a restart, a project takes the place of its earlier self. */
export function noteProject(project: VitestProject): void {
  const { root, setupFiles } = project.config;
  projects.set(`${project.name} ${root}`, { project, setUpFiles: setupFiles.map(idOfFile) });
}

/** As a test file or as a set-up file. */
export const isLoadedByVitest = (id: string): boolean =>
  // Vitest reads the file to look for tests in source, and a plugin's module may have none.
  existsSync(id) &&
  [...projects.values()].some(
    ({ project, setUpFiles }) => setUpFiles.includes(id) || project.matchesTestGlob(id),
  );
