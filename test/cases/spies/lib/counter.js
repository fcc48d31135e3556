export const step = () => 1;
export function stepTwice() {
  return this.step() * 2;
}
export function receiver() {
  return this;
}
