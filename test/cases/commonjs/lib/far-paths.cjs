class Paths {
  #root = '/real';
  root() {
    return this.#root;
  }
  extension() {
    return 'real';
  }
}

module.exports = new Paths();
