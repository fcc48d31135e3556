import { mock } from 'liveseam';
import request from 'supertest';
import { app } from '../src/app.js';

const books = new Map();

// Three imports down: app.js, routes.js, library.js, repository.js.
mock('../src/repository.js', () => ({
  findBook: async (isbn) => books.get(isbn),
  saveBook: async (isbn, book) => void books.set(isbn, book),
}));

beforeEach(() => {
  books.set('123', { title: 'Tide Tables', copies: 1, borrowers: [] });
});

test('describes a book', async () => {
  const { body } = await request(app).get('/books/123');
  expect(body).toEqual({ title: 'Tide Tables', available: true });
});

test('answers 404 for an unknown book', async () => {
  const { status } = await request(app).get('/books/999');
  expect(status).toBe(404);
});

test('lends the last copy only once', async () => {
  const first = await request(app).post('/books/123/loans').send({ member: 1 });
  const second = await request(app).post('/books/123/loans').send({ member: 2 });
  expect([first.status, second.status]).toEqual([201, 409]);
  expect(books.get('123').borrowers).toEqual([1]);
});

test('answers 500 when the repository fails', async () => {
  // Inside a test, a mock applies at once to the app that is already loaded.
  const failing = mock('../src/repository.js', () => ({
    findBook: () => Promise.reject(new Error('The disk is gone.')),
  }));
  const { status } = await request(app).get('/books/123');
  failing.restore();
  expect(status).toBe(500);
});
