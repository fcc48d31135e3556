// Puts lifted statements and mocks into steps. What needs no module goes first, so that a module loaded
// for one factory already meets every mock that could be made without it.
import { append, firstIndex } from '../collections';
import type { Unit } from './units';

export type Firmness = 'possible' | 'certain';

/** Of the tasks that can be done, the one whose rank is listed first is taken. */
const RANKS = [
  'declaration that needs nothing',
  'statement before the effect imports',
  'mock made ready',
  'load before the effect imports',
  'effect imports',
  'statement',
  'load for a condition',
  'load for a factory',
  // This one waits for every mock, since the module may be the one under test.
  'load for later',
] as const;

export type Rank = (typeof RANKS)[number];

/** A statement to place, or a mock to make ready. */
export interface Task {
  unit: Unit;
  isMock: boolean;
  rank: Rank;
  /** What must be done first. Only `certain` is honoured where `possible` leads in a circle. */
  after(firmness: Firmness): Task[];
}

export interface Schedule {
  /** Step 0 loads nothing. Each later step starts with a statement that loads a module. */
  steps: Unit[][];
  /** Lacks the tasks that wait for each other. */
  stepOf: Map<Task, number>;
}

const loadsModule = ({ isMock, unit }: Task): boolean => !isMock && unit.loads.length > 0;
const compare = (a: Task, b: Task): number =>
  RANKS.indexOf(a.rank) - RANKS.indexOf(b.rank) || a.unit.index - b.unit.index;

/** Keeps the task that comes first at the end, where it is cheap to take. */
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
