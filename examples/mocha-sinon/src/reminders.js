import { isOverdue } from './invoices.js';
import { send } from './mailer.js';

export async function remind(invoices) {
  for (const { email, number } of invoices.filter(isOverdue))
    await send(email, `Invoice ${number} is overdue`);
}
