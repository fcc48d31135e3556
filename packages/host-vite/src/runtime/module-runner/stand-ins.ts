// A stand-in as the runner would make it of a generated module, without the trip to the server.
import { MARK } from '@liveseam/protocol';
import { standInWithKey } from '../plan-routes';
import { serveStandIn } from '../roles';

export function createStandIn(key: string, names: string[]): object {
  let values: unknown[];
  serveStandIn(key, names, (given) => (values = given));
  const namespace = Object.create(null, { [Symbol.toStringTag]: { value: 'Module' } }) as object;
  [...names, MARK].forEach((name, index) =>
    Object.defineProperty(namespace, name, {
      get: () => values[index],
      // Vite turns an assignment to an import into one to this property, and Vitest's own mocks accept that.
      set(value) {
        (standInWithKey(key).mock.exports!.imported as Record<string, unknown>)[name] = values[index] = value;
      },
      enumerable: true,
      configurable: true,
    }),
  );
  return namespace;
}
