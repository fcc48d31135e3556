const DAY = 24 * 60 * 60 * 1000;

export function today(): string {
  return new Date().toISOString().slice(0, 10);
}

export function countdown(date: string): string {
  const days = (Date.parse(date) - Date.parse(today())) / DAY;
  return new Intl.RelativeTimeFormat('en', { numeric: 'auto' }).format(days, 'day');
}
