try {
  exports.found = require('./tools.cjs').parse();
} catch (error) {
  exports.found = error.cause?.message ?? error.code;
}
