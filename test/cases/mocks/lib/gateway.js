export const charge = () => 'real';
export class Gateway {
  name = 'real';
}
export default function open() {
  return 'real';
}
