import { appendFile } from 'node:fs/promises';

export async function send(to, subject) {
  await appendFile(process.env.MAIL_QUEUE, `${JSON.stringify({ to, subject })}\n`);
}
