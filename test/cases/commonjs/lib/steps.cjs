module.exports = ['first', 'second'];
