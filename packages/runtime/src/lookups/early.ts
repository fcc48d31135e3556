// In a cycle a function can run before its module's first statement has made the lookups.
import type { Reader, Variable } from '@liveseam/protocol';
import { fillImported } from '../mocks/answers';
import { createLink, unknownImporter } from '../modules/records';
import { createLookup } from './namespace';
import { callable } from './sleeping';

const early: Variable = {
  wrote: (result) => result,
  read(value, namespace, name = null) {
    if (!namespace) return value;
    const link = fillImported(createLink(unknownImporter(), null, 'import'), namespace);
    // The real value is right for a stand-in: we cannot tell whose mocks this file sees.
    return link.standIn ? value : createLookup(link, name).read(value);
  },
  callee: (value, namespace, name) => callable(early.read(value, namespace, name), name ?? 'the function'),
};

// An ES module picks from `at` by a variable that is undefined until it has made its lookups. The engine
// turns a key that never varies into a constant, whereas `lookup ?? early` would stay a branch in a hot loop.
export const ready = 'ready';
export const at = { undefined: (): Reader => early, [ready]: (lookup: Reader): Reader => lookup };

export const orEarly = (lookup: Reader | undefined): Reader => lookup ?? early;
