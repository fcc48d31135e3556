// Finds the project's runners in its scripts and dependencies, and picks one.
import { resolve } from 'node:path';
import { quote } from '@liveseam/protocol';
import { Refusal } from '../../command';
import { declares, firstExisting, type Project } from '../project';
import { flagsForProof, readArguments } from '../scripts/flags';
import { bareInvocation, type Invocation, invocationsOf } from '../scripts/invocations';
import { ava, tap } from './ava-and-tap';
import { bun, deno } from './bun-and-deno';
import { borp, jasmine, nodeTest, plainNode, tape, uvu } from './by-script';
import { jest } from './jest';
import { mocha } from './mocha';
import { playwright } from './playwright';
import type { Runner, Start } from './runner';
import { vitest } from './vitest';

const FIRST_CHOICES = [jest, vitest, mocha, nodeTest, ava, tap, jasmine, bun, deno, borp, tape, uvu];

/** A project often has end-to-end tests or plain scripts beside its unit tests, and it is the unit tests that mock. */
const RUNNERS = [...FIRST_CHOICES, playwright, plainNode];

export const RUNNER_NAMES = RUNNERS.map(({ name }) => name).join(', ');

const IS_RUNNER = new RegExp(`^(karma|${RUNNERS.flatMap(({ commands }) => commands).join('|')})$`);

export interface Choice {
  runner: Runner;
  /** Every command that starts the runner. The first is the one that `test` leads to, if there is one. */
  starts: [Start, ...Start[]];
  others: Runner[];
}

function startOf({ valueFlags, keepsFlag }: Runner, invocation: Invocation): Start {
  const args = readArguments(invocation.args, valueFlags);
  const config = args.flags.findLast(({ name, value }) => value && /^(c|config|rcfile)$/.test(name))?.value;
  const givenConfig = config && resolve(invocation.cwd, config);
  return { ...invocation, ...args, givenConfig, loadingFlags: flagsForProof(args, keepsFlag) };
}

const isStarted = (runner: Runner, invocation: Invocation): boolean =>
  runner.commands.includes(invocation.command) && runner.isStartedBy?.(startOf(runner, invocation)) !== false;

const runnersOf = (invocations: Invocation[], among = RUNNERS): Runner[] => [
  ...new Set(invocations.flatMap((invocation) => among.filter((runner) => isStarted(runner, invocation)))),
];

/** Scripts are tried in this order, and any other after them. */
const SCRIPT_RANKS = [/^test$/, /unit/, /^tests?\b(?!.*(e2e|integration|watch|debug))/, /^/];

const rankOf = (script: string): number => SCRIPT_RANKS.findIndex((names) => names.test(script));

/** The commands that the `test` script leads to, and those that any script leads to. */
export function commandsIn(project: Project, sought = IS_RUNNER): Record<'ofTest' | 'all', Invocation[]> {
  const scripts = [...project.scripts.keys()].sort((a, b) => rankOf(a) - rankOf(b));
  const ofTest = project.scripts.has('test') ? invocationsOf(project, 'test', sought) : [];
  return { ofTest, all: scripts.flatMap((script) => invocationsOf(project, script, sought)) };
}

/** The runners of unit tests that `test` starts, or else those that any script starts. */
export function startedRunners(project: Project): Runner[] {
  const { ofTest, all } = commandsIn(project);
  const inTest = runnersOf(ofTest, FIRST_CHOICES);
  return inTest.length > 0 ? inTest : runnersOf(all, FIRST_CHOICES);
}

export const declaredRunners = ({ manifest }: Project): Runner[] =>
  RUNNERS.filter((each) => each.package && declares(manifest, each.package.name));

function onlyOne(runners: Runner[]): Runner | undefined {
  if (runners.length < 2) return runners[0];
  const flags = runners.map(({ name }) => `  liveseam init --runner ${name}`);
  throw new Refusal(`This project has several runners. Say which one to set up:\n\n${flags.join('\n')}`);
}

/** Goes from the surest evidence to the weakest. */
function likeliestRunner(project: Project, ofTest: Invocation[], all: Invocation[]): Runner | undefined {
  const { root, manifest, scripts } = project;
  const started = runnersOf(ofTest, FIRST_CHOICES)[0] ?? onlyOne(startedRunners(project));
  if (started) return started;
  if (ofTest.some(({ command }) => command === 'karma'))
    throw new Refusal(
      "Karma runs a bundle. Add 'liveseam/babel' to the Babel plugins that compile your tests.",
    );
  const declared = declaredRunners(project);
  // `node test.js` is how tape, uvu and tap are often started. Beside a larger runner, such a file starts that runner.
  const hasLargeRunner = declared.some((each) => [jest, vitest, mocha, ava].includes(each));
  const delegates = /\b(turbo|nx|lerna|workspaces?|recursive|filter)\b| -(r|ws)\b/.test(
    scripts.get('test') ?? '',
  );
  if ((manifest.workspaces ?? firstExisting(root, ['pnpm-workspace.yaml'])) && (delegates || !hasLargeRunner))
    throw new Refusal(
      `${root} is the root of a workspace. Run "liveseam init" in each package that has tests.`,
    );
  return (
    (hasLargeRunner ? undefined : runnersOf(ofTest)[0]) ??
    onlyOne(declared.filter((each) => FIRST_CHOICES.includes(each))) ??
    RUNNERS.find(({ signs = [] }) => firstExisting(root, signs)) ??
    runnersOf(all, [playwright])[0] ??
    declared[0]
  );
}

export function chooseRunner(project: Project, wanted?: string): Choice {
  const { ofTest, all } = commandsIn(project);
  const name = wanted?.toLowerCase().replace('node-test', 'node:test');
  const runner = name ? RUNNERS.find((each) => each.name === name) : likeliestRunner(project, ofTest, all);
  if (!runner) {
    const problem = wanted
      ? `There is no runner ${quote(wanted)}`
      : `No test runner was found in ${project.root}`;
    throw new Refusal(`${problem}. Install one of these, and name it with --runner: ${RUNNER_NAMES}.`);
  }
  // Other scripts may give Node a file whose name only looks like a test's, so only `test` counts for a plain script.
  const own = (runner === plainNode && ofTest.length > 0 ? ofTest : all).filter((each) =>
    isStarted(runner, each),
  );
  const [first = bareInvocation(project, runner.commands[0]!), ...rest] = own;
  const others = runnersOf(all).filter((each) => each !== runner && each !== plainNode);
  return { runner, starts: [startOf(runner, first), ...rest.map((each) => startOf(runner, each))], others };
}
