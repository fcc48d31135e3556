import { Injectable } from '@nestjs/common';
import { charge } from './gateway';
import { OrdersRepository } from './orders.repository';
import { total } from './prices';

@Injectable()
export class OrdersService {
  constructor(private readonly orders: OrdersRepository) {}

  async place(subtotal: number): Promise<void> {
    const cents = total(subtotal);
    this.orders.add({ cents, payment: await charge(cents) });
  }
}
