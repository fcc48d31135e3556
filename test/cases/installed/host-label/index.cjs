const os = require('os');

module.exports = () => [os.hostname(), os.EOL];
