export { send as listed } from './post.js';
