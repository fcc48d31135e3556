import { mock } from 'liveseam';
import { eq, test, throws } from '../support/index.js';
import { Coin, isMain, Till, till, Token } from './lib/shop.js';

mock('./lib/shop.js', { spy: true, deep: true });

test("a deep spy on a class's prototype reaches the instances that the module has made, and subclasses", () => {
  Till.prototype.take.mockReturnValue('told');
  Coin.prototype.plus.mockReturnValueOnce('told');
  Coin.none.mockReturnValueOnce('told');
  eq(
    [till.take(1), Till.open().take(1), new Token(1).plus(), Token.none()],
    ['told', 'told', 'told', 'told'],
  );
});

test('an instance that a getter gives has the deep spies too', () => {
  Till.prototype.take.mockReturnValueOnce('once');
  eq([Till.main === till, Till.spare.take(1)], [true, 'once']);
});

test('under deep spies, objects keep their identity and classes their checks', () => {
  eq([isMain(till), Coin.none() === Coin.ZERO, new Coin(1).plus(Coin.ZERO)], [true, true, 1]);
  eq([new Coin(1).constructor === Coin, new Token(-1) instanceof Coin], [true, true]);
  throws(() => new Coin(-1), undefined, 'negative');
});
