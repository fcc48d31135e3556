exports.origin = () => 'real';
