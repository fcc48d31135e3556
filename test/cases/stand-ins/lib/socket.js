globalThis.hasOpenedSocket = true;
export const send = () => 'real';
