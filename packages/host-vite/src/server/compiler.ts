// Required, since importing a CommonJS bundle would have Node lex it first.
import type { Compiler } from '@liveseam/node-system';

export const compiler = require('@liveseam/compiler') as Compiler;
