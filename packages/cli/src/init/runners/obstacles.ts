// The projects in which Liveseam cannot be switched on, and what to tell the user about each.
import { findProject, firstExisting, installedVersion, isOlderThan, type Project } from '../project';
import { commandsIn, declaredRunners, startedRunners } from './index';
import type { Runner } from './runner';

/** Tools whose `test` command runs the tests in a way that no config of the project can change. */
const CLOSED_TOOLS = /^(ng|react-scripts|craco|react-app-rewired|rescripts|razzle|tsdx|dts)$/;

const ANGULAR =
  `Angular's "ng test" bundles the project first, so Liveseam cannot reach its modules there. Replace the ` +
  'dependency with a TestBed provider, or run Vitest itself with @analogjs/vite-plugin-angular and use ' +
  '"liveseam init --runner vitest".';

export function whyToolIsClosed(project: Project): string | undefined {
  if (startedRunners(project).length > 0) return undefined;
  const tool = commandsIn(project, CLOSED_TOOLS).all.find(
    ({ command, args }) => CLOSED_TOOLS.test(command) && args.some(({ text }) => /^(test|t)$/.test(text)),
  )?.command;
  if (tool === undefined || tool === 'ng') return tool && ANGULAR;
  return `"${tool} test" makes a Jest config of its own. Run Jest itself, and use "liveseam init --runner jest".`;
}

export function whyTooOld({ root }: Project, { title, package: own }: Runner): string | undefined {
  if (!own?.oldest || !isOlderThan(root, own.name, own.oldest)) return undefined;
  const installed = installedVersion(root, own.name);
  return `Liveseam needs ${title} ${own.oldest} or later, and ${installed} is installed. Update it first.`;
}

/** Why Liveseam cannot be switched on for the package in this folder, with the remedy. */
export function whyNotOnIn(folder: string): string | undefined {
  if (!firstExisting(folder, ['package.json'])) return undefined;
  const project = findProject(folder);
  const started = startedRunners(project);
  const runners = started.length > 0 ? started : declaredRunners(project);
  return whyToolIsClosed(project) ?? runners.map((runner) => whyTooOld(project, runner)).find(Boolean);
}
