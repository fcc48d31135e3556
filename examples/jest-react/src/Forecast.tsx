import { useEffect, useState } from 'react';
import { fetchTemperatures } from './api';
import Chart from './Chart';
import { useUnit } from './settings';

export function Forecast({ city }: { city: string }) {
  const unit = useUnit();
  const [celsius, setCelsius] = useState<number[] | Error>();

  useEffect(() => {
    let current = true;
    const show = (result: number[] | Error) => current && setCelsius(result);
    fetchTemperatures(city).then(show, show);
    return () => void (current = false);
  }, [city]);

  if (!celsius) return <p>Loading…</p>;
  if (celsius instanceof Error) return <p role="alert">No forecast for {city}.</p>;
  return <Chart values={unit === 'C' ? celsius : celsius.map((value) => value * 1.8 + 32)} />;
}
