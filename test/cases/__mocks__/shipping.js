export const who = () => 'mine';
