import { Test } from '@nestjs/testing';
import { fn, mock, replace, spyOn } from 'liveseam';
import { OrdersRepository } from './orders.repository';
import { OrdersService } from './orders.service';
import * as prices from './prices';

// The gateway is no provider, so overrideProvider() cannot reach it. With no key, it throws as it loads.
const charge = fn(async () => 'payment-1');
mock(import('./gateway'), () => ({ charge }));

let service: OrdersService;
let orders: OrdersRepository;

beforeEach(async () => {
  const module = await Test.createTestingModule({ providers: [OrdersService, OrdersRepository] }).compile();
  service = module.get(OrdersService);
  orders = module.get(OrdersRepository);
});

test('charges the total and stores the order', async () => {
  await service.place(2000);
  expect(charge).toHaveBeenCalledWith(2500);
  expect(orders.all()).toEqual([{ cents: 2500, payment: 'payment-1' }]);
});

test('stores nothing if the card is declined', async () => {
  charge.mockRejectedValueOnce(new Error('Declined'));
  await expect(service.place(2000)).rejects.toThrow('Declined');
  expect(orders.all()).toEqual([]);
});

test('adds what shipping costs', async () => {
  // total() calls shipping() inside prices.ts, where jest.spyOn does not reach.
  const shipping = spyOn(prices, 'shipping').mockReturnValue(99);
  await service.place(2000);
  expect(shipping).toHaveBeenCalledWith(2000);
  expect(charge).toHaveBeenCalledWith(2099);
});

test('ships for free from the threshold on', async () => {
  replace(prices, 'FREE_SHIPPING_FROM', 1000);
  await service.place(999);
  await service.place(1000);
  expect(orders.all().map(({ cents }) => cents)).toEqual([1499, 1000]);
});
