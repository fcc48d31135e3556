export const touched = [];
class Animal {
  static kingdom() {
    return 'real';
  }
  eat() {
    return 'real';
  }
}
export class Cat extends Animal {
  static adopt() {
    return 'real';
  }
  get mood() {
    throw new Error('a real getter ran');
  }
  purr() {
    return 'real';
  }
}
export const tom = new Cat();
export const keeper = {
  name: 'kept',
  shifts: [1, 2],
  tools: { feed: () => 'real' },
  get phone() {
    throw new Error('a real getter ran');
  },
};
keeper.self = keeper;
export default function open() {
  return 'real';
}
