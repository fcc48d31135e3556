export default { env: { test: { plugins: ['liveseam/babel'] } } };
