// Each hook is written once, as a generator that yields what it waits for. `runSync` hands the value straight back,
// for module.registerHooks, and `runAsync` awaits it, on Node's hooks thread.

export type Steps<Result> = Generator<unknown, Result, unknown>;

/** The next hook in Node's chain. */
export type Next<Context> = (target: string, context?: Partial<Context>) => unknown;

export function runSync<Result>(steps: Steps<Result>): Result {
  let step = steps.next();
  while (!step.done) step = steps.next(step.value);
  return step.value;
}

export async function runAsync<Result>(steps: Steps<Result>): Promise<Result> {
  let step = steps.next();
  while (!step.done) {
    step = await Promise.resolve(step.value).then(
      (value) => steps.next(value),
      (error) => steps.throw(error),
    );
  }
  return step.value;
}
