/** The value as a string literal, with the quote that the file uses. */
export function stringIn({ quote }: { quote: string }, value: string): string {
  const json = JSON.stringify(value);
  return quote === '"' ? json : `'${json.slice(1, -1).replaceAll('\\"', '"').replaceAll("'", "\\'")}'`;
}
