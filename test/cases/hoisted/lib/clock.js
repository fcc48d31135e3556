export const zone = globalThis.hoistedZone;
