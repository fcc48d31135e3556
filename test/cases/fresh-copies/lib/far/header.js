import { site } from './site.js';

export const title = () => `title of ${site}`;
