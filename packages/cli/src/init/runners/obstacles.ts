// Test scripts that lead to no runner that can be set up here, and what to tell the user about each.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { declares, type Project } from '../project';
import type { Invocation } from '../scripts/invocations';

const BY_COMMAND = new Map([
  [
    'ng',
    `Angular's "ng test" bundles the project first, so Liveseam cannot reach its modules there. Replace the ` +
      'dependency with a TestBed provider, or run Vitest itself with @analogjs/vite-plugin-angular and use ' +
      '"liveseam init --runner vitest".',
  ],
  ...['react-scripts', 'craco', 'react-app-rewired', 'tsdx', 'dts'].map((tool): [string, string] => [
    tool,
    `"${tool} test" makes a Jest config of its own, which this command cannot edit. Run Jest itself, and use ` +
      '"liveseam init --runner jest".',
  ]),
  [
    'karma',
    "Karma runs a bundle, which this command does not set up. Add 'liveseam/babel' to the plugins of the Babel " +
      'that compiles your tests.',
  ],
]);

export function obstacleIn(project: Project, ofTest: Invocation[]): string | undefined {
  const { root, manifest } = project;
  const [known] = ofTest.flatMap(({ command, args }) =>
    args.some(({ text }) => /^(test|start)$/.test(text)) ? (BY_COMMAND.get(command) ?? []) : [],
  );
  if (known) return known;
  const isWorkspace = manifest.workspaces !== undefined || existsSync(join(root, 'pnpm-workspace.yaml'));
  const delegates = /\b(turbo|nx|lerna|workspaces?|recursive|filter)\b| -(r|ws)\b/.test(
    project.scripts.get('test') ?? '',
  );
  const hasRunner = ['jest', 'vitest', 'mocha'].some((name) => declares(manifest, name));
  return isWorkspace && (delegates || !hasRunner)
    ? `${root} is the root of a workspace, and starts no runner itself. Run "liveseam init" in each package that has tests.`
    : undefined;
}
