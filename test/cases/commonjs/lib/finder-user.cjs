exports.finder = require('./finder.cjs');
exports.steps = require('./steps.cjs');
