/** Whether a value of the `DEBUG` variable asks for our messages. */
export const asksForDebug = (setting = ''): boolean => /(^|[\s,])liveseam\b/.test(setting);
