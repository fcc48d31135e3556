import { fireEvent, render, screen } from '@testing-library/react';
import { fn, mock, mocked, spyOn } from 'liveseam';
import { listEvents } from '@/lib/events';
import * as time from '@/lib/time';
import Page from './page';

// With no factory, each function of the module becomes a mock function.
mock('@/lib/events');

// The real useRouter() throws outside a running app.
const push = fn();
mock('next/navigation', () => ({ useRouter: () => ({ push }) }));

const open = async (city?: string) => render(await Page({ searchParams: Promise.resolve({ city }) }));

beforeEach(() => {
  mocked(listEvents).mockResolvedValue([
    { title: 'Jazz night', date: '2030-05-02' },
    { title: 'Book fair', date: '2030-05-11' },
  ]);
});

test("counts down to the city's events", async () => {
  // countdown() calls today() inside time.ts, where jest.spyOn does not reach.
  spyOn(time, 'today').mockReturnValue('2030-05-01');
  await open('Bergen');
  expect(listEvents).toHaveBeenCalledWith('Bergen');
  expect(screen.getAllByRole('listitem').map((item) => item.textContent)).toEqual([
    'Jazz night, tomorrow',
    'Book fair, in 10 days',
  ]);
});

test('goes to the chosen city', async () => {
  await open();
  fireEvent.change(screen.getByLabelText('City'), { target: { value: 'Bergen' } });
  expect(push).toHaveBeenCalledWith('/?city=Bergen');
});
