class Db {
  #name = 'real';
  query() {
    return this.#name;
  }
  ping() {
    return this.#name;
  }
}

module.exports = new Db();
