const { mock } = require('liveseam');

exports.mockOverSaved = () => {
  const real = require('./store.cjs');
  const fake = { get: (key) => (key === 'a' ? 'fake' : real.get(key)) };
  mock('./store.cjs', () => fake);
  return [require('./store.cjs').get('a'), require('./store.cjs').get('b'), real.get('a')];
};

exports.automockClass = () => {
  mock('flagged-class');
  const Store = require('flagged-class');
  return [new Store().get(), Store.default === Store];
};
