const { sourceAt } = require('./support/source');

const loadDefaults = sourceAt('runtime/src/host/defaults.ts');

test('in a page, a promise that does not settle gets a warning and then an error, and one that settles leaves no timer', async () => {
  jest.useFakeTimers();
  const warn = jest.spyOn(console, 'warn').mockImplementation(() => {});
  const { failIfStalled } = loadDefaults().createBareSystem(() => undefined);
  const errorFor = (state) => new Error(state);

  expect(await failIfStalled(Promise.resolve('done'), errorFor)).toBe('done');
  expect(jest.getTimerCount()).toBe(0);

  const stalled = failIfStalled(new Promise(() => {}), errorFor);
  jest.advanceTimersByTime(60_000);
  expect(warn.mock.calls).toEqual([[expect.stringContaining('has still not settled')]]);
  jest.runAllTimers();
  await expect(stalled).rejects.toThrow('has not settled in four minutes');
});
