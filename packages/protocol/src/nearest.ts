/** Edit distance in which swapping two neighbours costs one. */
function distance(a: string, b: string): number {
  const rows: number[][] = [];
  for (let i = 0; i <= a.length; i++) {
    const row = [i];
    rows.push(row);
    for (let j = 1; j <= b.length; j++) {
      const above = rows[i - 1];
      const swapped = i > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1];
      row[j] = above
        ? Math.min(
            above[j]! + 1,
            row[j - 1]! + 1,
            above[j - 1]! + Number(a[i - 1] !== b[j - 1]),
            swapped ? rows[i - 2]![j - 2]! + 1 : Infinity,
          )
        : j;
    }
  }
  return rows[a.length]![b.length]!;
}

/** The candidate that `name` is most likely a misspelling of. */
export function nearest(name: string, candidates: Iterable<string>): string | undefined {
  let best: string | undefined;
  let least = Math.max(2, name.length / 2) + 0.5;
  for (const candidate of candidates) {
    const cost = distance(name.toLowerCase(), candidate.toLowerCase());
    if (cost < least) [best, least] = [candidate, cost];
  }
  return best;
}
