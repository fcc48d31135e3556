// Caches short answers, such as why the config leaves a file out. All answers about one folder share one log file, so
// that a warm run reads one file for the folder and not one for each of its modules.
import { type ConfigScope, scopeOfFolder } from '../project/config-scope';
import { brieflyMemoised } from '../project/memo';
import { type Slot, slotFor } from './entries';
import { inputsHold, type Learnt, noticeChangedVariables } from './inputs';
import { appendToLog, discard, loadLog } from './store';

interface Line {
  stamp: string;
  question: string;
  inputs: string;
  answer: string;
}

interface Log {
  slot: Slot;
  answers: Map<string, string>;
  /** How many lines are outdated. When they far outnumber the others, the log is started afresh. */
  waste: number;
}

const TOLERATED_WASTE = 32;

const logOf = brieflyMemoised((folder): Log => {
  const slot = slotFor(folder, 'answers', '', scopeOfFolder(folder));
  const lines = loadLog(slot.name).map((text) => JSON.parse(text) as Line);
  const current = lines.filter(({ stamp, inputs }) => stamp === slot.stamp && inputsHold(inputs));
  const answers = new Map(current.map(({ question, answer }) => [question, answer]));
  return { slot, answers, waste: lines.length - current.length };
});

export function cachedAnswer(
  folder: string,
  question: string,
  ask: (scope: ConfigScope) => Learnt<string>,
): string {
  noticeChangedVariables();
  const log = logOf(folder);
  const known = log.answers.get(question);
  if (known !== undefined) return known;
  if (log.waste > log.answers.size + TOLERATED_WASTE) {
    discard(log.slot.name);
    log.answers.clear();
    log.waste = 0;
  }
  const { result: answer, inputs: chain } = ask(scopeOfFolder(folder));
  log.answers.set(question, answer);
  const inputs = chain.save();
  const { name, stamp } = log.slot;
  if (inputs !== undefined)
    appendToLog(name, JSON.stringify({ stamp, question, inputs, answer } satisfies Line));
  return answer;
}
