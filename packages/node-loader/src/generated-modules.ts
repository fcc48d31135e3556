// The sources of the modules that have no file. Names and paths go in as JSON, so they stay text.
import { REALM_NAME } from '../../runtime/src/entries/realm';
import { MARK } from '../../runtime/src/mark';

const text = JSON.stringify;
const SERVICES = `globalThis[Symbol.for(${text(REALM_NAME)})].loaderServices`;

function exportAll(names: string[]): { locals: string; statement: string } {
  const locals = names.map((_, index) => `v${index}`);
  const pairs = names.map((name, index) => `${locals[index]} as ${text(name)}`);
  return { locals: locals.join(), statement: `export { ${pairs.join()} };` };
}

export function standInSource(url: string, names: string[]): string {
  const { locals, statement } = exportAll([...names, MARK]);
  return `var ${locals}; ${statement} ${SERVICES}.serveStandIn(${text(url)}, ${text(names)}, (values) => { [${locals}] = values; });`;
}

export function boxSource(url: string): string {
  return `export * as exports from ${text(url)}${/\.json([?#]|$)/.test(url) ? ' with { type: "json" }' : ''};`;
}

/** Node keeps one instance of a CommonJS file, whatever the query, so a copy is imported through this. */
export function commonJsSource(url: string, names: string[]): string {
  const named = [...new Set(names)].filter((name) => name !== 'default');
  const { locals, statement } = exportAll(named);
  const values = `${text(named)}.map((name) => Object.hasOwn(Object(whole), name) ? whole[name] : undefined)`;
  return `const whole = ${SERVICES}.requireAt(${text(url)}); export default whole; const [${locals}] = ${values}; ${statement}`;
}
