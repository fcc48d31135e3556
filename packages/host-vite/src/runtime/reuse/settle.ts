// Lets the work finish that a test file has under way as it ends, while the file's stubs are still there for it. With
// isolation that work would die with the worker. Here it would go on in the next file.

// Taken now, before a test can fake them.
const { getActiveResourcesInfo, getBuiltinModule } = process;
const { setTimeout, clearTimeout } = getBuiltinModule('node:timers');

/** In milliseconds. Work that takes longer is taken to be work that never ends. */
const LONGEST_WAIT = 1000;
/**
 * An animation library asks for no new frame while it waits for one, so cancelling that frame would stop the library
 * for good. This is long enough for the frame to come.
 */
const FRAME = 20;

const sleep = (time: number): Promise<void> => new Promise((resolve) => setTimeout(resolve, time));

/**
 * Counts requests, as for a file or a host name, and child processes. A socket is not counted, since pools keep theirs.
 */
export const countPendingWork = (): number =>
  getActiveResourcesInfo().filter((type) => /Req|^ProcessWrap$/.test(type)).length;

/** `before` is what `countPendingWork` gave as the file started. Tells whether all has finished in time. */
export async function settle(work: Promise<void>[], usesFrames: boolean, before: number): Promise<boolean> {
  let isLate = false;
  let timer: NodeJS.Timeout | undefined;
  const timeLimit = new Promise(
    (resolve) => (timer = setTimeout(() => resolve((isLate = true)), LONGEST_WAIT)),
  );
  await Promise.race([timeLimit, Promise.all([...work, usesFrames && sleep(FRAME)])]);
  while (!isLate && countPendingWork() > before) await sleep(1);
  clearTimeout(timer);
  return !isLate;
}
