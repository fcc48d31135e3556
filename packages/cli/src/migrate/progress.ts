// Shows how far a long run has come: on one line in a terminal, and elsewhere as a line for each tenth.
const FEWEST_FILES = 100;

export function* withProgress<Item>(items: Item[]): Generator<Item> {
  const { stderr } = process;
  const step = Math.ceil(items.length / (stderr.isTTY ? 100 : 10));
  for (const [index, item] of items.entries()) {
    if (items.length >= FEWEST_FILES && index % step === 0)
      stderr.write(`Reading files: ${index}/${items.length}${stderr.isTTY ? '\r' : '\n'}`);
    yield item;
  }
  if (stderr.isTTY) stderr.clearLine(0);
}
