exports.steps = require('./steps.cjs');
