export default { get: () => 'real' };
