export const graceDays = 14;
