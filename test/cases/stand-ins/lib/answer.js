export const ANSWER = 'fake';
