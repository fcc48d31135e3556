const db = require('./db.cjs');

exports.run = () => [db.query(), db.ping()];
