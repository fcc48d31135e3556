export function feed() {
  return 'corn';
}
