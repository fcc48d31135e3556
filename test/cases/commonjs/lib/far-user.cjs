const kept = { paths: require('./far-paths.cjs') };

exports.seen = () => [kept.paths.root(), kept.paths.extension(), kept.paths.extra];
