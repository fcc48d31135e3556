// The URLs of the modules that the plugin generates.

export const OWN = '/@liveseam/';
export const API_URL = `${OWN}api.js`;
export const RUNTIME_URL = `${OWN}runtime.js`;
export const STAND_IN_URL = `${OWN}stand-in.js`;
export const CONNECTION_URL = `${OWN}connection.js`;
export const REALM_URL = `${OWN}realm.js`;

/** Stands for a path that leads nowhere. Its query `of` holds the path and the importer, packed. */
export const MISSING_URL = `${OWN}missing.js`;

/** A message is sent by importing this URL. The answer is the module's one export, `exports`. */
export const MESSAGE_URL = `${OWN}message.js`;

/** By this a file imports the facts about the paths that it mentions. */
export const MENTIONS_SPECIFIER = 'liveseam/mentions';
/** Followed by that file's id, packed. Not in a query, or Vitest's watcher would take all of these for one file. */
export const MENTIONS_URL = `${OWN}mentions/`;
