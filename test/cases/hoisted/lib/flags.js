export const flag = globalThis.awaitedFlag;
