// A stand-in as the runner would make it of a generated module, without the trip to the server.
import { MARK } from '@liveseam/protocol';
import { serveStandIn } from '../roles';

export function createStandIn(key: string, names: string[]): object {
  let values: unknown[];
  serveStandIn(key, names, (given) => (values = given));
  const namespace = Object.create(null, { [Symbol.toStringTag]: { value: 'Module' } }) as object;
  [...names, MARK].forEach((name, index) =>
    Object.defineProperty(namespace, name, {
      get: () => values[index],
      enumerable: true,
      configurable: true,
    }),
  );
  return namespace;
}
