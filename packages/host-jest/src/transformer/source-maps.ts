// A transformer may give its map as an object, as text, in a comment, or not at all.
import type { Output } from './jest-types';

export interface Mapped {
  /** Has no comment with a map. */
  code: string;
  map: object | undefined;
}

// In two parts, or tools would take this file's own text for such a comment.
const MARKER = ['//#', 'sourceMappingURL=data:application/json;'].join(' ');

function parsed(text: string): object | undefined {
  try {
    return JSON.parse(text) as object;
  } catch {
    return undefined;
  }
}

export interface ReadOutput extends Mapped {
  /** As Jest would hand it to Istanbul: one that the transformer gave as text is still text. */
  unparsedMap: Output['map'];
}

export function readOutput(output: Output | string): ReadOutput {
  const { code, map } = typeof output === 'string' ? { code: output, map: undefined } : output;
  const start = code.lastIndexOf(MARKER);
  const inline =
    start < 0 ? undefined : /^[\w=;-]*base64,(\S*)\s*$/.exec(code.slice(start + MARKER.length))?.[1];
  const given = map || (inline && Buffer.from(inline, 'base64').toString());
  const read = typeof given === 'string' ? parsed(given) : given;
  return { code: inline === undefined ? code : code.slice(0, start), map: read, unparsedMap: map || read };
}

/** Jest reads `map`, and a debugger the comment. */
export function withInlineMap({ code, map }: Mapped): Output {
  if (!map) return { code };
  return { code: `${code}\n${MARKER}base64,${Buffer.from(JSON.stringify(map)).toString('base64')}`, map };
}
