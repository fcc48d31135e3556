function createApp() {
  return 'real app';
}
createApp.Router = () => 'real router';
createApp.json = () => 'real json';
module.exports = createApp;
