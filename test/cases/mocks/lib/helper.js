import { charge } from './gateway.js';

export const chargedAtLoad = charge();
