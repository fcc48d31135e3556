import express from 'express';
import { books } from './routes.js';

export const app = express().use(express.json()).use('/books', books);
