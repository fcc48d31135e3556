export async function charge(card, cents) {
  const response = await fetch(new URL('/charges', process.env.GATEWAY_URL), {
    method: 'POST',
    body: JSON.stringify({ card, cents }),
  });
  return response.json();
}
