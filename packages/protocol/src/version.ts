// scripts/build.mjs writes these two values in.
declare const LIVESEAM_VERSION: string;
declare const LIVESEAM_BUILD: string;

export const VERSION = LIVESEAM_VERSION;

/** The version and a hash of the sources. Compiled output and the compile cache hold for one build only. */
export const BUILD = LIVESEAM_BUILD;
