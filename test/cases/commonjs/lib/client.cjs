module.exports = class Client {
  send() {
    return 'real';
  }
};
