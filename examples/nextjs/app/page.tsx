import { listEvents } from '@/lib/events';
import { countdown } from '@/lib/time';
import { CityPicker } from './city-picker';

export default async function Page({ searchParams }: { searchParams: Promise<{ city?: string }> }) {
  const { city = 'Oslo' } = await searchParams;
  const events = await listEvents(city);
  return (
    <main>
      <CityPicker city={city} />
      <ul>
        {events.map(({ title, date }) => (
          <li key={title}>
            {title}, {countdown(date)}
          </li>
        ))}
      </ul>
    </main>
  );
}
