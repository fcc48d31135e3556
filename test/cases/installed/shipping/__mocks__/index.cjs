exports.who = () => 'shipped';
