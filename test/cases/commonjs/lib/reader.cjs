const { parse } = require('./tools.cjs');
const tools = require('./tools.cjs');
const picked = require('./tools.cjs').parse;
const { platform } = require('os');

exports.read = () => [parse(), tools.parse(), picked(), require('./tools.cjs').parse()];
exports.where = () => [platform(), require('node:os').platform()];
