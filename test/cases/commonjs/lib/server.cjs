const app = require('./app.cjs');

exports.seen = () => [app(), app.Router(), app.json()];
