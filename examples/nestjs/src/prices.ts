export const FREE_SHIPPING_FROM = 5000;

export function shipping(cents: number): number {
  return cents >= FREE_SHIPPING_FROM ? 0 : 500;
}

export function total(cents: number): number {
  return cents + shipping(cents);
}
