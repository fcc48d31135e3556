// `hoisted(callback)`. The plugin moves the call, so all that is left is to make it.
import { failIfStalled } from '../mocks/unfinished';
import type { Importer } from '../modules/records';
import { callSite, failure } from '../support/errors';

export function callHoisted(callback: unknown): unknown {
  if (typeof callback === 'function') return callback();
  throw failure('BAD_ARGUMENT', 'hoisted() takes a function: write hoisted(() => value).');
}

/** Only an awaited callback is watched for never settling. Any other promise may be meant to stay pending. */
export function awaitHoisted(callback: unknown, place: string): Promise<unknown> {
  return failIfStalled(
    Promise.resolve(callHoisted(callback)),
    `The callback of hoisted() at ${place}`,
    callSite(),
  );
}

/** What `hoisted()` does if the plugin could not move the call. */
export function refuseHoisted({ file }: Importer): never {
  const problem = `hoisted() in ${file} cannot run before the imports: it is inside a function, or was handed on.`;
  throw failure(
    'CANNOT_HOIST',
    `${problem} Call it at the top level of the file, or run the callback yourself.`,
  );
}
