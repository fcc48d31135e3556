exports.connect = () => 'real';
exports.close = () => 'closed';
