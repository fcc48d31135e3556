// The URLs of the modules that the plugin generates.

export const OWN = '/@liveseam/';
export const STAND_IN_URL = `${OWN}stand-in.js`;
export const CONNECTION_URL = `${OWN}connection.js`;
export const MISSING_URL = `${OWN}missing.js`;
export const REALM_URL = `${OWN}realm.js`;

/** A message is sent by importing this URL. The answer is the module's one export, `exports`. */
export const MESSAGE_URL = `${OWN}message.js`;
