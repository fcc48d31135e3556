import { render, screen } from '@testing-library/react';
import { mock, mocked, spyOn } from 'liveseam';
import { fetchTemperatures } from './api';
import { Forecast } from './Forecast';
import * as settings from './settings';

// With no factory, each function of the module becomes a mock function.
mock('./api');

// The import() only gives the types: `values` is number[], and a misspelt export does not compile.
mock(import('./Chart'), () => ({
  default: ({ values }) => <figure>{values.join(', ')}</figure>,
}));

beforeEach(() => {
  mocked(fetchTemperatures).mockReset().mockResolvedValue([10, 20]);
});

test("charts the city's temperatures", async () => {
  render(<Forecast city="Oslo" />);
  expect((await screen.findByRole('figure')).textContent).toBe('10, 20');
  expect(fetchTemperatures).toHaveBeenCalledWith('Oslo');
});

test('converts to the chosen unit', async () => {
  // Jest's `restoreMocks` setting undoes this before the next test.
  spyOn(settings, 'useUnit').mockReturnValue('F');
  render(<Forecast city="Oslo" />);
  expect((await screen.findByRole('figure')).textContent).toBe('50, 68');
});

test('says when there is no forecast', async () => {
  mocked(fetchTemperatures).mockRejectedValue(new Error('offline'));
  render(<Forecast city="Oslo" />);
  expect((await screen.findByRole('alert')).textContent).toBe('No forecast for Oslo.');
});
