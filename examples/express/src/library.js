import { findBook, saveBook } from './repository.js';

const isAvailable = (book) => book.borrowers.length < book.copies;

export async function describeBook(isbn) {
  const book = await findBook(isbn);
  return book && { title: book.title, available: isAvailable(book) };
}

export async function lend(isbn, member) {
  const book = await findBook(isbn);
  if (!book || !isAvailable(book)) return false;
  await saveBook(isbn, { ...book, borrowers: [...book.borrowers, member] });
  return true;
}
