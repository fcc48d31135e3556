exports.greet = () => 'real';
exports.Token = class Token {};
