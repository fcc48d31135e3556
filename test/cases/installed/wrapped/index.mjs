import wrapped from './index.cjs';

export const { connect, close } = wrapped;
export default wrapped;
