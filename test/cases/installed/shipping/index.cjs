exports.who = () => 'real';
