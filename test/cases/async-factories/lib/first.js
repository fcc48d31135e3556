import { Base } from './base.js';

export class First extends Base {}
