exports.parse = () => 'real';
