// Encodes data as JSON in base64url. That survives unchanged where Vite decodes and reparses a URL, and where another
// plugin reprints the code.

// Taken now, before a test can spy on them.
const [encode, decode] = [btoa.bind(globalThis), atob.bind(globalThis)];

const escape = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;

export const pack = (data: unknown): string =>
  encode(JSON.stringify(data).replace(/[^ -~]/g, escape))
    .replaceAll('+', '-')
    .replaceAll('/', '_')
    .replaceAll('=', '');

export const unpack = <Data>(text: string): Data =>
  JSON.parse(decode(text.replaceAll('-', '+').replaceAll('_', '/'))) as Data;
