const { extension } = require('./far-paths.cjs');

exports.seen = () => extension();
exports.later = () => require('./fails-to-load.cjs');
