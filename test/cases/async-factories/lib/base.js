export class Base {
  kind = 'real';
}
