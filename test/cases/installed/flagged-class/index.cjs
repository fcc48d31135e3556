class Store {
  #rows = ['real'];
  get() {
    return this.#rows[0];
  }
}

module.exports = Store;
Object.defineProperty(Store, '__esModule', { value: true });
Object.defineProperty(Store, 'default', { enumerable: true, get: () => Store });
