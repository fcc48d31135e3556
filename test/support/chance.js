// Seeded choices, so that a failure comes back with its seed.

function createChance(seed) {
  let state = seed >>> 0;
  // A linear congruential generator, of which only the high bits are used.
  const below = (limit) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return Math.floor((state / 2 ** 32) * limit);
  };
  const pick = (list) => list[below(list.length)];
  // Few at a time, so that the smallest sample that fails is easy to read.
  const some = (list) => [...new Set(Array.from({ length: 1 + below(3) }, () => pick(list)))];
  return { below, pick, some };
}

module.exports = { createChance };
