export async function listEvents(city: string): Promise<{ title: string; date: string }[]> {
  const response = await fetch(`https://events.example/cities/${encodeURIComponent(city)}`);
  if (!response.ok) throw new Error(`The server answered ${response.status}.`);
  return response.json();
}
