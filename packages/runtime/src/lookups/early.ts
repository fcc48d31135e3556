// Answers reads that happen before a module has made its lookups. In an import cycle, another module can call a hoisted
// function of this one before this one's first statement has run.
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
    // Without its first statement we cannot tell whose mocks this file sees, so keep the value that the stand-in gave.
    return link.standIn ? value : createLookup(link, name).read(value);
  },
  callee: (value, namespace, name) => callable(early.read(value, namespace, name), name ?? 'the function'),
};

// An ES module reads through `at[state](lookup)`, where `state` is undefined until the lookups exist, and then `ready`.
// The engine treats a key that never varies as a constant. `lookup ?? early` would leave a branch in a hot loop.
export const ready = 'ready';
export const at = { undefined: (): Reader => early, [ready]: (lookup: Reader): Reader => lookup };

export const orEarly = (lookup: Reader | undefined): Reader => lookup ?? early;
