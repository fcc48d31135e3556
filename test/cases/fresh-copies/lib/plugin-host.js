import { name } from 'no-such-plugin';

export const loaded = name;
