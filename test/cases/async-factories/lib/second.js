import { Base } from './base.js';

export class Second extends Base {}
