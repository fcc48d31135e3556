export const isLive = () => false;
