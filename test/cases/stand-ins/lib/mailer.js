import { send } from './socket.js';

export const atLoad = send();
