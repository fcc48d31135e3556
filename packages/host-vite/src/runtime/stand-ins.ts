// Gives a stand-in its values. The server generates a module for it, and in the module runner an object is enough.
import { MARK, packageOf, readStandInKey, type StandIn } from '@liveseam/protocol';
import { type Bag, coordinator } from '@liveseam/runtime';
import { withDefault } from '../messages';

export function serveStandIn(key: string, names: string[], fill: (values: unknown[]) => void): void {
  // A package's stand-in always has a default export: see `withDefault`.
  const orWhole = (value: unknown, index: number): unknown =>
    value === undefined && names[index] === 'default' && packageOf(readStandInKey(key).id)
      ? (coordinator.mockAt(key)?.exports?.imported ?? {})
      : value;
  coordinator.serveStandIn(key, names, (values) => fill(values.map(orWhole)));
}

/** A stand-in as the runner would make it of a generated module, without the trip to the server. */
export function createStandIn({ key, names: own }: StandIn): object {
  const names = withDefault(key, own);
  let values: unknown[];
  serveStandIn(key, names, (given) => (values = given));
  const mock = coordinator.mockAt(key);
  const namespace = Object.create(null, { [Symbol.toStringTag]: { value: 'Module' } }) as object;
  [...names, MARK].forEach((name, index) =>
    Object.defineProperty(namespace, name, {
      get: () => values[index],
      // Vite turns an assignment to an import into one to this property, and Vitest's own mocks accept that.
      set(value) {
        (mock!.exports!.imported as Bag)[name] = values[index] = value;
      },
      enumerable: true,
      configurable: true,
    }),
  );
  return namespace;
}
