const dual = require('dual');

exports.wrapped = () => dual.greet();
