// The forwarding proxy, by way of a partial mock that is a function.
const { sourceAt } = require('./support/source');

const { partialExports } = sourceAt('runtime/src/mocks/partial.ts')();

function mockPartially(given) {
  const real = Object.assign(() => 'real', { retries: 3 });
  real.default = real;
  return { real, client: partialExports(real, {}, given) };
}

describe('a function that is a partial mock of a CommonJS function', () => {
  test('is called, and has the real members that it lacks', () => {
    const { real, client } = mockPartially(() => 'fake');
    real.retries = 4;
    expect([client(), client.retries, Object.keys(client)]).toEqual(['fake', 4, ['retries', 'default']]);
    expect(client.default).toBe(client);
  });

  test('takes an assignment to a real member, and changes neither the real module nor the function', () => {
    const given = () => 'fake';
    const { real, client } = mockPartially(given);
    client.retries = 0;
    expect([client.retries, real.retries, 'retries' in given]).toEqual([0, 3, false]);
  });

  test('gives an object that inherits from it a property of its own', () => {
    const { client } = mockPartially(Object.assign(() => 'fake', { timeout: 1 }));
    const heir = Object.assign(Object.create(client), { timeout: 2, retries: 5 });
    expect([heir.timeout, heir.retries, client.timeout, client.retries]).toEqual([2, 5, 1, 3]);
  });
});
