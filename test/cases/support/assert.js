// Assertions that need nothing from the host, so that a browser can run them too.

const show = (value) =>
  JSON.stringify(value, (_, each) =>
    typeof each === 'function' ? `[function ${each.name}]` : (each ?? String(each)),
  );

function same(actual, expected) {
  if (Object.is(actual, expected)) return true;
  const comparable = (value) => typeof value === 'object' && value !== null;
  if (!comparable(actual) || !comparable(expected) || Array.isArray(actual) !== Array.isArray(expected))
    return false;
  const keys = Object.keys(expected);
  return (
    Object.keys(actual).length === keys.length &&
    keys.every((key) => key in actual && same(actual[key], expected[key]))
  );
}

export function eq(actual, expected) {
  if (!same(actual, expected)) throw new Error(`Expected ${show(expected)}, got ${show(actual)}`);
}

function check(error, code, parts) {
  if (code !== undefined && error.code !== code) throw error;
  const absent = parts.find((part) => !error.message.includes(part));
  if (absent !== undefined) throw new Error(`Expected "${absent}" in: ${error.message}`);
  return error;
}

/** Gives the error, which must have this code and mention each of the parts. */
export function throws(action, code, ...parts) {
  try {
    action();
  } catch (error) {
    return check(error, code, parts);
  }
  throw new Error(`Expected ${code ?? 'an error'}, but nothing was thrown`);
}

export async function rejects(action, code, ...parts) {
  try {
    await action();
  } catch (error) {
    return check(error, code, parts);
  }
  throw new Error(`Expected ${code ?? 'an error'}, but nothing was rejected`);
}

export const pause = (milliseconds = 0) => new Promise((resolve) => setTimeout(resolve, milliseconds));
