import { formatTemperature } from './units.js';
import { fetchCelsius } from './weather-service.js';

export function createForecast(city) {
  const button = document.createElement('button');
  const status = document.createElement('output');
  button.textContent = `Weather in ${city}`;
  button.addEventListener('click', async () => {
    status.textContent = await fetchCelsius(city).then(formatTemperature, () => 'No forecast');
  });
  const section = document.createElement('section');
  section.append(button, status);
  return section;
}
