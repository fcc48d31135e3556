const key = process.env.GATEWAY_KEY;
if (!key) throw new Error('Set GATEWAY_KEY.');

/** Charges a card, and returns the id of the payment. */
export async function charge(cents: number): Promise<string> {
  const response = await fetch('https://gateway.example/charges', {
    method: 'POST',
    headers: { authorization: `Bearer ${key}` },
    body: JSON.stringify({ cents }),
  });
  if (!response.ok) throw new Error(`The gateway answered ${response.status}.`);
  return response.text();
}
