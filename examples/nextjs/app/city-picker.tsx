'use client';

import { useRouter } from 'next/navigation';

export function CityPicker({ city }: { city: string }) {
  const router = useRouter();
  return (
    <select aria-label="City" value={city} onChange={(event) => router.push(`/?city=${event.target.value}`)}>
      <option>Oslo</option>
      <option>Bergen</option>
    </select>
  );
}
