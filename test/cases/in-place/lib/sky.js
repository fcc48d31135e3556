export const sky = () => 'real';
export const cloud = () => 'cloud';
