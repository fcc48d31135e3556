import { fn } from 'liveseam';

export const lookUp = fn();
lookUp.mockReturnValue('from the helper');
