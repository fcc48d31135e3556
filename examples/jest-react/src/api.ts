export async function fetchTemperatures(city: string): Promise<number[]> {
  const response = await fetch(`/api/temperatures/${encodeURIComponent(city)}`);
  if (!response.ok) throw new Error(`The server answered ${response.status}.`);
  return response.json();
}
