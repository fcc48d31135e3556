export const one = () => 'real one';
export const two = () => 'real two';
export default { info: () => 'real info', warn: () => 'real warn' };
