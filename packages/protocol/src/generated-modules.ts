// The source text of the modules that Liveseam generates. Names and paths are inserted as JSON, so that none of them
// can be taken for code.
import { MARK } from './mark';
import { REALM_NAME } from './realm';

/** What these modules call as they run. `key` and `address` mean something only to the host that gave them. */
export interface ModuleServices {
  /** Calls `fill` with the value of each name and then the mark: at once, and again if the mock was not ready. */
  serveStandIn(key: string, names: string[], fill: (values: unknown[]) => void): void;
  /** The exports of one instance of a CommonJS file. */
  requireAt(address: string): unknown;
}

const text = JSON.stringify;
const SERVICES = `globalThis[Symbol.for(${text(REALM_NAME)})].services`;

function exportAll(names: string[]): { locals: string; statement: string } {
  const locals = names.map((_, index) => `v${index}`);
  const pairs = names.map((name, index) => `${locals[index]} as ${text(name)}`);
  return { locals: locals.join(), statement: `export { ${pairs.join()} };` };
}

export function standInSource(key: string, names: string[]): string {
  const { locals, statement } = exportAll([...names, MARK]);
  return `var ${locals}; ${statement} ${SERVICES}.serveStandIn(${text(key)}, ${text(names)}, (values) => { [${locals}] = values; });`;
}

/**
 * An ES module that re-exports one copy of a CommonJS file. Importing the file itself would not do, because Node keeps
 * a single instance of a CommonJS file, whatever query its URL has.
 */
export function commonJsSource(address: string, names: string[]): string {
  const named = [...new Set(names)].filter((name) => name !== 'default');
  const { locals, statement } = exportAll(named);
  const values = `${text(named)}.map((name) => Object.hasOwn(Object(whole), name) ? whole[name] : undefined)`;
  return `const whole = ${SERVICES}.requireAt(${text(address)}); export default whole; const [${locals}] = ${values}; ${statement}`;
}
