// Finds the project's runners in its scripts and dependencies, and picks one.
import { quote } from '@liveseam/protocol';
import { Refusal } from '../../command';
import { declares, firstExisting, type Project } from '../project';
import { bareInvocation, type Invocation, invocationsOf } from '../scripts/invocations';
import { ava } from './ava';
import { bun } from './bun';
import { deno } from './deno';
import { jasmine } from './jasmine';
import { jest } from './jest';
import { mocha } from './mocha';
import { nodeTest, plainNode } from './node-test';
import { obstacleIn } from './obstacles';
import { playwright } from './playwright';
import type { Runner } from './runner';
import { borp, tape, uvu } from './small-runners';
import { tap } from './tap';
import { vitest } from './vitest';

const RUNNERS = [
  jest,
  vitest,
  mocha,
  nodeTest,
  ava,
  tap,
  jasmine,
  bun,
  deno,
  borp,
  tape,
  uvu,
  playwright,
  plainNode,
];

/** End-to-end tests and scripts of the project's own often stand beside the unit tests, which are what mocks. */
const SECOND_CHOICES = [playwright, plainNode];

export const runnerNames = (): string[] => RUNNERS.map(({ name }) => name);

const IS_RUNNER = new RegExp(`^(${RUNNERS.flatMap(({ commands }) => commands).join('|')})$`);

export interface Choice {
  runner: Runner;
  /** Every command that starts it. The first is the one that `test` leads to, if there is one. */
  invocations: [Invocation, ...Invocation[]];
  others: Runner[];
}

const starts = (runner: Runner, invocation: Invocation): boolean =>
  runner.commands.includes(invocation.command) && runner.isStartedBy?.(invocation) !== false;

const runnersOf = (invocations: Invocation[]): Runner[] => [
  ...new Set(invocations.flatMap((invocation) => RUNNERS.filter((runner) => starts(runner, invocation)))),
];

const firstChoices = (runners: Runner[]): Runner[] =>
  runners.filter((each) => !SECOND_CHOICES.includes(each));

function runnerNamed(name: string): Runner {
  const runner = RUNNERS.find((each) => each.name === name.toLowerCase().replace('node-test', 'node:test'));
  if (runner) return runner;
  throw new Refusal(`There is no runner ${quote(name)}. --runner takes one of ${runnerNames().join(', ')}.`);
}

function onlyOne(runners: Runner[]): Runner | undefined {
  if (runners.length < 2) return runners[0];
  const flags = runners.map(({ name }) => `  liveseam init --runner ${name}`);
  throw new Refusal(`This project has several runners. Say which one to set up:\n\n${flags.join('\n')}`);
}

function rankOf(script: string): number {
  const rank = [/^test$/, /unit/, /^tests?\b(?!.*(e2e|integration|watch|debug))/].findIndex((it) =>
    it.test(script),
  );
  return rank < 0 ? 3 : rank;
}

/** From the surest evidence to the weakest. */
function likeliestRunner(project: Project, ofTest: Invocation[], all: Invocation[]): Runner {
  const [inTest, inScripts] = [runnersOf(ofTest), runnersOf(all)];
  const started = firstChoices(inTest)[0] ?? onlyOne(firstChoices(inScripts));
  if (started) return started;
  const obstacle = obstacleIn(project, ofTest);
  if (obstacle) throw new Refusal(obstacle);
  const declared = RUNNERS.filter((each) => each.package && declares(project.manifest, each.package.name));
  // `node test.js` is how tape, uvu and tap are often started. With these others, it is a script that starts them.
  const isBehindScript = declared.some((each) => [jest, vitest, mocha, ava].includes(each));
  const runner =
    (isBehindScript ? undefined : inTest[0]) ??
    onlyOne(firstChoices(declared)) ??
    RUNNERS.find(({ signs = [] }) => firstExisting(project.root, signs)) ??
    inScripts.find((each) => each !== plainNode) ??
    declared[0];
  if (runner) return runner;
  throw new Refusal(
    `No test runner was found in ${project.scriptsAt.file}. Install one, or name it with --runner: ` +
      `${runnerNames().join(', ')}.`,
  );
}

export function chooseRunner(project: Project, wanted?: string): Choice {
  const scripts = [...project.scripts.keys()].sort((a, b) => rankOf(a) - rankOf(b));
  const all = scripts.flatMap((script) => invocationsOf(project, script, IS_RUNNER));
  const ofTest = project.scripts.has('test') ? invocationsOf(project, 'test', IS_RUNNER) : [];
  const runner = wanted === undefined ? likeliestRunner(project, ofTest, all) : runnerNamed(wanted);
  // A plain script is known to be a test only by its name, and by the script that starts it.
  const own = (runner === plainNode && ofTest.length > 0 ? ofTest : all).filter((each) =>
    starts(runner, each),
  );
  const [first = bareInvocation(project, runner.commands[0]!), ...rest] = own;
  const others = runnersOf(all).filter((each) => each !== runner && each !== plainNode);
  return { runner, invocations: [first, ...rest], others };
}
