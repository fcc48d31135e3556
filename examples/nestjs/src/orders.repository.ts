import { Injectable } from '@nestjs/common';

export interface Order {
  cents: number;
  payment: string;
}

@Injectable()
export class OrdersRepository {
  private readonly orders: Order[] = [];

  add(order: Order): void {
    this.orders.push(order);
  }

  all(): readonly Order[] {
    return this.orders;
  }
}
