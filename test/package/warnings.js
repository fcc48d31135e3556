// npm's "warn", pnpm's "WARN" and "Warning", Yarn's "Done with warnings", and Node's "DeprecationWarning".
const warningsIn = (output) => output.split('\n').filter((line) => /\bwarn\b|warning/i.test(line));

module.exports = { warningsIn };
