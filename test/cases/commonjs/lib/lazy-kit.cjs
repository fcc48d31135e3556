const parts = {
  Cluster: class Cluster {
    nodes() {
      return 'real';
    }
  },
};

module.exports = function Kit() {};
Object.defineProperty(module.exports, 'Cluster', { enumerable: true, get: () => parts.Cluster });
