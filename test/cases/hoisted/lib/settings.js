export const mode = globalThis.hoistedMode;
