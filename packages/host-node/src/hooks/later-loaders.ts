// A loader that is registered after ours sees each import first, and each answer last. Two mocking tools change what
// compiled code imports on the way.
import { SELF_SPECIFIER } from '@liveseam/protocol';
import { BOX_SPECIFIER } from '@liveseam/routing/hooks';

/** On Node 20, `mock.module` turns a name that it cannot resolve into a path beside the importer. */
export function asWritten(specifier: string, parentUrl: string): string {
  const name = specifier.startsWith('file:')
    ? /\/(liveseam\/(self|box\/[^/]*))$/.exec(specifier)?.[1]
    : undefined;
  const isOurs = name === SELF_SPECIFIER || name?.startsWith(BOX_SPECIFIER);
  return isOurs && URL.parse(name!, parentUrl)?.href === specifier ? name! : specifier;
}

/**
 * esmock lengthens the URL of each import below a copy of its own. A module that imported itself there would load
 * without end, so it does without its own namespace.
 */
export const withoutEndlessSelf = (code: string, url: string): string =>
  url.includes('?esmk') ? code.replace(/import \* as ([\w$]+) from "liveseam\/self"/, 'var $1') : code;
