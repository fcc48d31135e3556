import { fn, mock, restoreAll, spyOn } from 'liveseam';
import { afterEach, expect, test } from 'vitest';
import { page } from 'vitest/browser';
import { createForecast } from '../src/forecast.js';
import * as units from '../src/units.js';

const fetchCelsius = fn(async () => 20);
mock('../src/weather-service.js', () => ({ fetchCelsius }));

afterEach(restoreAll);

async function askFor(city) {
  document.body.replaceChildren(createForecast(city));
  await page.getByRole('button', { name: `Weather in ${city}` }).click();
}

test('shows the temperature', async () => {
  await askFor('Oslo');
  await expect.element(page.getByRole('status')).toHaveTextContent('20 °C');
  expect(fetchCelsius).toHaveBeenCalledWith('Oslo');
});

test('follows the preferred unit', async () => {
  // A spy on a native ES module, seen by that module's own code.
  spyOn(units, 'usesFahrenheit').mockReturnValue(true);
  await askFor('Boston');
  await expect.element(page.getByRole('status')).toHaveTextContent('68 °F');
});

test('says when there is no forecast', async () => {
  fetchCelsius.mockRejectedValueOnce(new Error('offline'));
  await askFor('Lima');
  await expect.element(page.getByRole('status')).toHaveTextContent('No forecast');
});
