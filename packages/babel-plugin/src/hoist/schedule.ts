// Sorts hoisted statements and mocks into steps, each after what it needs. Whatever needs no module goes first, so that
// a module that is loaded for one factory already sees every mock that could be made without it.
import { append, firstIndex } from '../collections';
import type { Reach } from './trace-needs';
import { loadsNothing, type Unit } from './units';

/** When several tasks are ready, the one whose rank comes first in this list goes next. */
const RANKS = [
  'declaration that needs nothing',
  'statement before the effect imports',
  'mock made ready',
  'load before the effect imports',
  'effect imports',
  'statement',
  'load for a condition',
  'load for a factory',
  // A module that only the factories' stored functions use. It waits for every mock, since it may be the one under
  // test.
  'load for later',
] as const;

export type Rank = (typeof RANKS)[number];

/** A statement to place, or a mock whose factory is to run. */
export interface Task {
  unit: Unit;
  isMock: boolean;
  rank: Rank;
  /** The tasks that must come first. If the `possible` ones form a cycle, only the `certain` ones are waited for. */
  after(reach: Reach): Task[];
}

export interface Schedule {
  /** Step 0 loads nothing. Each later step starts with a statement that loads a module. */
  steps: Unit[][];
  /** Tasks that wait for each other in a cycle have no step. */
  stepOf: Map<Task, number>;
}

const loadsModule = ({ isMock, unit }: Task): boolean => !isMock && !loadsNothing(unit);
const compare = (a: Task, b: Task): number =>
  RANKS.indexOf(a.rank) - RANKS.indexOf(b.rank) || a.unit.index - b.unit.index;

/** The queue is sorted in reverse, so that the next task can be popped from its end. */
function insert(queue: Task[], task: Task): void {
  const position = firstIndex(queue, (each) => compare(each, task) <= 0);
  queue.splice(position, 0, task);
}

export function schedule(tasks: Task[]): Schedule {
  const steps: Unit[][] = [[]];
  const stepOf = new Map<Task, number>();
  const ordered = tasks.toSorted(compare);
  const followers = new Map<Task, Task[]>();
  const unmet = new Map<Task, number>();
  for (const task of ordered) {
    const earlier = task.after('possible');
    unmet.set(task, earlier.length);
    for (const each of earlier) append(followers, each, task);
  }
  const queue = ordered.filter((task) => unmet.get(task) === 0).reverse();
  let mocksLeft = tasks.filter((task) => task.isMock).length;
  const mayStart = (task: Task): boolean => task.rank !== 'load for later' || mocksLeft === 0;

  function next(): Task | undefined {
    if (queue.length > 0 && mayStart(queue.at(-1)!)) return queue.pop();
    return ordered.find(
      (task) =>
        !stepOf.has(task) && mayStart(task) && task.after('certain').every((each) => stepOf.has(each)),
    );
  }

  for (let task = next(); task; task = next()) {
    if (stepOf.has(task)) continue;
    if (loadsModule(task)) steps.push([]);
    if (task.isMock) mocksLeft--;
    else steps.at(-1)!.push(task.unit);
    stepOf.set(task, steps.length - 1);
    for (const follower of followers.get(task) ?? []) {
      unmet.set(follower, unmet.get(follower)! - 1);
      if (unmet.get(follower) === 0) insert(queue, follower);
    }
  }
  return { steps, stepOf };
}
