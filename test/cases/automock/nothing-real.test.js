import { mock } from 'liveseam';
import { eq, test } from '../support/index.js';
import { client, Connection, mail, plain, registry, settings } from './lib/stores.js';

mock('./lib/stores.js');

test('no method of an automock stays real for its tag, its base class or its descriptor', () => {
  eq([settings.wipe(), registry.wipe(), client.find(), mail.send()], Array(4).fill(undefined));
  eq([registry.get('a'), registry.size, plain.get('a')], [1, 1, 1]);
});

test("a class may be an automocked class's implementation", () => {
  Connection.mockImplementationOnce(
    class {
      open() {
        return 'fake';
      }
    },
  );
  const [fake, bare] = [new Connection(), new Connection()];
  eq([fake.open(), bare.open(), fake instanceof Connection], ['fake', undefined, true]);
});
