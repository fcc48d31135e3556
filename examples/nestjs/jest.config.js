const { withLiveseam } = require('liveseam/jest');

module.exports = withLiveseam({
  preset: 'ts-jest',
  clearMocks: true,
  restoreMocks: true,
});
