import { label } from './labels.js';

globalThis.labelAtStartUp = label();
