import native from 'not-installed';
import { flag } from './generated.js';

export const seen = [native.name, flag];
