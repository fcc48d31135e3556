import { once } from 'node:events';
import { connect } from 'node:net';

// Connects as it loads, as many database modules do. A test must keep this file from running.
if (!process.env.ORDERS_SOCKET) throw new Error('Set ORDERS_SOCKET to the socket of the orders database.');
const connection = connect(process.env.ORDERS_SOCKET);
await once(connection, 'connect');

export async function saveOrder(order) {
  connection.write(`${JSON.stringify(order)}\n`);
  const [id] = await once(connection, 'data');
  return Number(id);
}
