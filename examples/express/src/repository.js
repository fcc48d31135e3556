import { readFile, writeFile } from 'node:fs/promises';

const file = process.env.BOOKS_FILE;
const books = new Map(JSON.parse(await readFile(file, 'utf8')));

export async function findBook(isbn) {
  return books.get(isbn);
}

export async function saveBook(isbn, book) {
  await writeFile(file, JSON.stringify([...books.set(isbn, book)]));
}
