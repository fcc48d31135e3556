// Not node:crypto, which takes longer to load than this takes to hash a few hundred modules.
const CHUNK_BYTES = 1 << 16;
const memory = new ArrayBuffer(CHUNK_BYTES + 4);
const bytes = new Uint8Array(memory);
const chunk = new Uint8Array(memory, 0, CHUNK_BYTES);
const words = new Int32Array(memory);
const encoder = new TextEncoder();
const { imul } = Math;

let high = 0;
let low = 0;

// Kept small and apart so that V8 optimises it early. Each step is reversible: one changed word always shows.
function absorb(count: number): void {
  let a = high;
  let b = low;
  for (let index = 0; index < count; index++) {
    a = imul(a ^ words[index]!, 0x9e3779b1);
    a ^= a >>> 15;
    b = imul(b ^ a, 0x85ebca77);
    b ^= b >>> 13;
    a = (a + b) | 0;
  }
  high = a;
  low = b;
}

const digits = (word: number): string => (word >>> 0).toString(32).padStart(7, '0');

export const HASH_LENGTH = 14;

/** 64 bits that tell edits and damage apart. No defence against someone who can write to the cache. */
export function hash(text: string): string {
  high = text.length;
  low = 0x27d4eb2f;
  for (let rest = text; rest !== '';) {
    const { read, written } = encoder.encodeInto(rest, chunk);
    bytes[written] = bytes[written + 1] = bytes[written + 2] = 0;
    absorb((written + 3) >> 2);
    rest = rest.slice(read);
  }
  return digits(high) + digits(low);
}
