// Cached results. A file has one slot for each purpose, so an edit replaces its entry and adds none.
import { BUILD } from '@liveseam/protocol';
import { dirname, sep } from '../project/builtins';
import type { ConfigScope } from '../project/config-scope';
import { hash } from '../project/hash';
import { cwd, distFolder, envName, manifestIn, projectFolder, toPortable } from '../project/project';
import { type InputChain, inputsHold, NO_INPUTS } from './inputs';
import { load, save } from './store';

export interface Slot {
  file: string;
  name: string;
  /** Stands for all that is known to bear on the result before Babel runs. */
  stamp: string;
}

export interface Entry<Data> {
  data: Data;
  /** Kept out of the JSON, which would have to be unescaped. */
  code: string;
}

interface Header<Data> {
  stamp: string;
  inputs: string;
  /** Set if the result spells out an absolute path. */
  location?: string;
  data: Data;
}

/** One character as three percent-encoded bytes. */
const LONGEST_ESCAPE = 9;

const build = hash(BUILD + manifestIn(dirname(distFolder)).version);

// The name keeps apart projects that share a cache folder.
const setting = hash([manifestIn(projectFolder).name, toPortable(cwd), envName].join('\0'));

export function slotFor(file: string, purpose: string, content: string, scope?: ConfigScope): Slot {
  // Only a config can make the output depend on Node's version, through its targets.
  const node = scope?.hasConfig ? process.version : '';
  const name = hash(`${setting}${node}${purpose}\0${toPortable(file)}`);
  return { file, name, stamp: name + build + (scope?.signature ?? '') + hash(content) };
}

const locationOf = (file: string): string => hash([file, projectFolder, distFolder].join('\0'));

/** Matches a folder's path however it is escaped: every scheme leaves plain letters and digits alone. */
function patternFor(folder: string): RegExp {
  const gap = (run: string): string => `.{1,${run.length * LONGEST_ESCAPE}}?`;
  const segments = folder.split(sep).map((segment) => segment.replace(/[^a-z\d]+/gi, gap));
  return new RegExp(segments.join(String.raw`(?:[\\/]+|%2F|%5C)`), 'i');
}

function mentionsLocation(text: string, file: string): boolean {
  // A file that cannot see the package gets a relative path to the runtime, which need not move with it.
  if (text.includes('/liveseam-runtime.')) return true;
  return [projectFolder, dirname(file), distFolder].some((folder) => patternFor(folder).test(text));
}

export function readEntry<Data>({ file, name, stamp }: Slot): Entry<Data> | undefined {
  const text = load(name);
  if (!text?.startsWith(`{"stamp":"${stamp}"`)) return undefined;
  const headerEnd = text.indexOf('\n');
  const { inputs, location, data } = JSON.parse(text.slice(0, headerEnd)) as Header<Data>;
  if (!inputsHold(inputs) || (location !== undefined && location !== locationOf(file))) return undefined;
  return { data, code: text.slice(headerEnd + 1) };
}

function write<Data>(
  { file, name, stamp }: Slot,
  { data, code }: Entry<Data>,
  inputs: string,
  extra: string,
): void {
  const location = mentionsLocation(`${JSON.stringify(data)}\n${code}\n${extra}`, file)
    ? locationOf(file)
    : undefined;
  save(name, `${JSON.stringify({ stamp, inputs, location, data } satisfies Header<Data>)}\n${code}`);
}

/** Saves a result of Babel's. `encoded` is text that the code holds in another form, such as its map's sources. */
export function writeEntry<Data>(slot: Slot, entry: Entry<Data>, inputs: InputChain, encoded = ''): void {
  const id = inputs.save();
  if (id !== undefined) write(slot, entry, id, encoded);
}

/** Saves what follows from the file's content alone. */
export function writeFact<Data>(slot: Slot, data: Data): void {
  write(slot, { data, code: '' }, NO_INPUTS, '');
}
