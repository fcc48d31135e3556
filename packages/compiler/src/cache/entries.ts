// Cached results. A file has one slot for each purpose, so an edit replaces its entry and adds none.
import { BUILD } from '@liveseam/protocol';
import { dirname, sep } from '../project/builtins';
import type { ConfigScope } from '../project/config-scope';
import { hash } from '../project/hash';
import { cwd, distFolder, envName, manifestIn, projectFolder, toPortable } from '../project/project';
import { inputsHold } from './inputs';
import { load, save } from './store';

/** The place in the cache for one kind of result about one file. */
export interface Slot {
  file: string;
  name: string;
  /** A hash of all that is known to affect the result before Babel runs: the source, the config files and our build. */
  stamp: string;
}

export interface Entry<Data> {
  data: Data;
  /** Saved after the JSON and not inside it, so that a warm run need not unescape it. */
  code: string;
}

interface Header<Data> {
  stamp: string;
  /** The id of the record of what Babel had read: see inputs.ts. */
  inputs: string;
  /** Set if the result holds an absolute path. The entry is then valid only while the checkout stays in this place. */
  location?: string;
  data: Data;
}

/** The longest escape of one character is three percent-encoded bytes, such as `%E6%96%B0`. */
const LONGEST_ESCAPE = 9;

const build = hash(BUILD + manifestIn(dirname(distFolder)).version);

// The package's name is part of this, so that two projects can share a cache folder.
const setting = hash([manifestIn(projectFolder).name, toPortable(cwd), envName].join('\0'));

export function slotFor(file: string, purpose: string, content: string, scope?: ConfigScope): Slot {
  // Only a config can make the output depend on Node's version, through its targets.
  const node = scope?.hasConfig ? process.version : '';
  const name = hash(`${setting}${node}${purpose}\0${toPortable(file)}`);
  return { file, name, stamp: name + build + (scope?.signature ?? '') + hash(content) };
}

const locationOf = (file: string): string => hash([file, projectFolder, distFolder].join('\0'));

/** Matches a folder's path in a string, in JSON or in a URL. Every kind of escaping leaves letters and digits alone. */
function patternFor(folder: string): RegExp {
  const gap = (run: string): string => `.{1,${run.length * LONGEST_ESCAPE}}?`;
  const segments = folder.split(sep).map((segment) => segment.replace(/[^a-z\d]+/gi, gap));
  return new RegExp(segments.join(String.raw`(?:[\\/]+|%2F|%5C)`), 'i');
}

function mentionsLocation(text: string, file: string): boolean {
  // A file that cannot resolve `liveseam` imports the runtime by a relative path, which breaks if only one of them
  // moves.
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

/**
 * `inputs` is undefined for a result that must not be cached. `encoded` is text that the code holds in a form in which
 * no path could be found, such as the sources of its base64 map.
 */
export function writeEntry<Data>(
  slot: Slot,
  entry: Entry<Data>,
  inputs: string | undefined,
  encoded = '',
): void {
  if (inputs === undefined) return;
  const { file, name, stamp } = slot;
  const { data, code } = entry;
  const isTied = mentionsLocation(`${JSON.stringify(data)}\n${code}\n${encoded}`, file);
  const header: Header<Data> = { stamp, inputs, location: isTied ? locationOf(file) : undefined, data };
  save(name, `${JSON.stringify(header)}\n${code}`);
}
