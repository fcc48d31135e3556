// A small hash for cache keys and checksums. With node:crypto in its place, a warm start on Node 24 takes about 5 ms
// longer, since loading that module costs more than hashing a few hundred files does here.
const CHUNK_LENGTH = 1 << 15;
const words = new Int32Array(CHUNK_LENGTH / 2 + 1);
const bytes = Buffer.from(words.buffer);
// TextEncoder's `encodeInto` is several times slower on Node 24.
const write = bytes.write.bind(bytes) as (text: string, encoding: BufferEncoding) => number;
const { imul } = Math;
const { fromCharCode } = String;

interface Halves {
  high: number;
  low: number;
}

// Mixes the first `count` words into the hash. This is a small function of its own so that V8 optimises it early.
// Each step is reversible, so two texts that differ in one word never have the same hash.
function absorb(halves: Halves, count: number): void {
  let { high: a, low: b } = halves;
  for (let index = 0; index < count; index++) {
    a = imul(a ^ words[index]!, 0x9e3779b1);
    a ^= a >>> 15;
    b = imul(b ^ a, 0x85ebca77);
    b ^= b >>> 13;
    a = (a + b) | 0;
  }
  halves.high = a;
  halves.low = b;
}

/** Four bits to a letter, from "a" to "p": several times faster than `toString(16)`, and safe in a file name. */
function letters(word: number): string {
  const even = (word & 0x0f0f0f0f) + 0x61616161;
  const odd = ((word >>> 4) & 0x0f0f0f0f) + 0x61616161;
  // prettier-ignore
  return fromCharCode(
    even & 255, (even >> 8) & 255, (even >> 16) & 255, even >> 24,
    odd & 255, (odd >> 8) & 255, (odd >> 16) & 255, odd >> 24,
  );
}

export const HASH_LENGTH = 16;

/** 64 bits that tell edits and damage apart. No defence against someone who can write to the cache. */
export function hash(text: string): string {
  const halves = { high: text.length | 0, low: 0x27d4eb2f };
  for (let start = 0; start < text.length; start += CHUNK_LENGTH) {
    const written = write(text.slice(start, start + CHUNK_LENGTH), 'utf16le');
    bytes[written] = bytes[written + 1] = 0;
    absorb(halves, (written + 2) >> 2);
  }
  return letters(halves.high) + letters(halves.low);
}
