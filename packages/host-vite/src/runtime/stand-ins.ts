// Gives a stand-in its values. The server generates a module for it, and in the module runner an object is enough.
import { MARK, packageOf, readStandInKey, type StandIn } from '@liveseam/protocol';
import { type Bag, routing } from '@liveseam/runtime';
import { withDefault } from '../messages';

export function serveStandIn(key: string, names: string[], fill: (values: unknown[]) => void): void {
  // A package's stand-in always exports `default` (see `withDefault`). If the mock has none, it is the whole mock.
  const orWhole = (value: unknown, index: number): unknown =>
    value === undefined && names[index] === 'default' && packageOf(readStandInKey(key).id)
      ? (routing.mockAt(key)?.exports?.imported ?? {})
      : value;
  routing.serveStandIn(key, names, (values) => fill(values.map(orWhole)));
}

/** Makes the namespace that the module runner would make of a generated stand-in, without asking the server. */
export function createStandIn({ key, names: own }: StandIn): object {
  const names = withDefault(key, own);
  let values: unknown[];
  serveStandIn(key, names, (given) => (values = given));
  const mock = routing.mockAt(key);
  const namespace = Object.create(null, { [Symbol.toStringTag]: { value: 'Module' } }) as object;
  [...names, MARK].forEach((name, index) =>
    Object.defineProperty(namespace, name, {
      get: () => values[index],
      // Vite compiles an assignment to an import into one to this property. Vitest's own mocks allow that, so ours do.
      set(value) {
        (mock!.exports!.imported as Bag)[name] = values[index] = value;
      },
      enumerable: true,
      configurable: true,
    }),
  );
  return namespace;
}
