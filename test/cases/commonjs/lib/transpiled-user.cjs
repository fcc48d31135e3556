const transpiled = require('transpiled');

exports.seen = () => [transpiled.named(), transpiled.default()];
