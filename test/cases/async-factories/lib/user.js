import { region, retries } from './config.js';

export const atLoad = [region, retries];
