import { log } from './audit.js';
import { fee, name, RATE, vault } from './bank.js';
import { send } from './mail.js';

export const report = () => [RATE, fee(), name(), vault.open(), send(), log()];
