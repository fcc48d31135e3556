const twice = require('./twice.cjs');

exports.run = () => twice(2);
