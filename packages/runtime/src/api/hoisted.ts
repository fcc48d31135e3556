// `hoisted(callback)`. The plugin moves the call, so all that is left is to make it.
import type { Importer } from '../modules/records';
import { failure } from '../support/errors';

export function callHoisted(callback: unknown): unknown {
  if (typeof callback === 'function') return callback();
  throw failure('BAD_ARGUMENT', 'hoisted() takes a function: write hoisted(() => value).');
}

/** For a call that the plugin has left where it was. */
export function refuseHoisted({ file }: Importer): never {
  const problem = `hoisted() in ${file} cannot run before the imports: it is inside a function, or was handed on.`;
  throw failure(
    'CANNOT_HOIST',
    `${problem} Call it at the top level of the file, or run the callback yourself.`,
  );
}
