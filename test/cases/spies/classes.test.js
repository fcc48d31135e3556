import { fn, replace, restoreAll, spyOn } from 'liveseam';
import { eq, test, throws } from '../support/index.js';
import * as pools from './lib/pool.js';

test('a spied class has one static state', () => {
  const { Pool: Real } = pools;
  spyOn(pools, 'Pool');
  pools.Pool.raise();
  pools.Pool.limit += 10;
  eq([pools.Pool.limit, pools.Pool.read(), Real.limit, Object.keys(pools.Pool)], [12, 12, 12, ['limit']]);
  replace(pools.Pool, 'limit', 0);
  eq(Real.read(), 0);
  restoreAll();
  eq(Real.limit, 12);
});

test('a spied class keeps its private statics, also under a spy on the method', () => {
  spyOn(pools, 'Pool');
  const first = pools.Pool.shared();
  const shared = spyOn(pools.Pool, 'shared');
  eq([first.size(), pools.Pool.shared() === first, shared.mock.calls.length], [4, true, 1]);
});

test('a static method that constructs its this meets the spy', () => {
  const Pool = spyOn(pools, 'Pool').mockImplementation(() => ({ size: () => 0 }));
  eq([pools.Pool.open().size(), Pool.mock.calls.length, Pool === pools.Pool], [0, 1, true]);
});

test('a static method that would construct the real class past a spy is an error', () => {
  spyOn(pools, 'Pool').mockImplementation(() => ({}));
  throws(() => pools.Pool.shared(), 'LIVESEAM_CANNOT_PATCH', 'new this');
});

test('new.target is the real class, a subclass of the spy, or nothing', () => {
  const Pool = spyOn(pools, 'Pool');
  spyOn(pools, 'Legacy');
  class Deep extends pools.Pool {}
  Deep.limit = -1;
  const [deep, plain] = [new Deep(), new pools.Legacy()];
  eq([new pools.Pool().madeAs, deep.madeAs, Pool.mock.instances[0] === deep], ['Pool', 'Deep', true]);
  eq([plain.isNew, pools.Pool.limit > 0], [true, true]);
  pools.Legacy.call(plain);
  eq(plain.isNew, false);
  throws(() => pools.Pool());
});

test("a class may be a mock function's implementation", () => {
  class Fake {
    static kind = 'fake';
    #name;
    constructor(name) {
      this.#name = name;
    }
    play() {
      return this.#name;
    }
  }
  for (const Player of [fn(Fake), fn().mockImplementation(Fake)]) {
    const player = new Player('a');
    class Loud extends Player {}
    eq([player.play(), new Loud('b').play(), Player.mock.calls], ['a', 'b', [['a'], ['b']]]);
    eq([player instanceof Player, player instanceof Fake, player instanceof Loud], [true, true, false]);
    eq([Player.mock.instances[0] === player, Player.getMockImplementation() === Fake], [true, true]);
  }
  const Once = fn().mockImplementationOnce(Fake);
  eq([fn(Fake).kind, new Once('c').play(), new Once().play], ['fake', 'c', undefined]);
});
