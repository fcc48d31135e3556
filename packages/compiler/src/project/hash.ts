// Not node:crypto, which takes longer to load than this takes to hash a few hundred modules.
const CHUNK_BYTES = 1 << 16;
const memory = new ArrayBuffer(CHUNK_BYTES + 4);
const bytes = new Uint8Array(memory);
const chunk = new Uint8Array(memory, 0, CHUNK_BYTES);
const words = new Int32Array(memory);
const encoder = new TextEncoder();
const { imul } = Math;
const { fromCharCode } = String;

interface Halves {
  high: number;
  low: number;
}

// Kept small and apart so that V8 optimises it early. Each step is reversible: one changed word always shows.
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
  for (let rest = text; rest !== '';) {
    const { read, written } = encoder.encodeInto(rest, chunk);
    bytes[written] = bytes[written + 1] = bytes[written + 2] = 0;
    absorb(halves, (written + 3) >> 2);
    rest = rest.slice(read);
  }
  return letters(halves.high) + letters(halves.low);
}
