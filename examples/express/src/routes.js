import { Router } from 'express';
import { describeBook, lend } from './library.js';

export const books = Router();

books.get('/:isbn', async (request, response) => {
  const book = await describeBook(request.params.isbn);
  if (book) response.json(book);
  else response.sendStatus(404);
});

books.post('/:isbn/loans', async (request, response) => {
  const lent = await lend(request.params.isbn, request.body.member);
  response.sendStatus(lent ? 201 : 409);
});
