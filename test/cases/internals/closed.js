const secret = 1;
export const reveal = () => secret;
