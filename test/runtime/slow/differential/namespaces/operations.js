// What a suite may do to a namespace. Each gives a result that can be compared as JSON. `module` holds the namespace,
// an importer's view of it, and the host's other ways to the same module.

export function show(value) {
  if (typeof value === 'function') return `function ${value.name}`;
  if (Object(value) !== value) return String(value);
  return Array.isArray(value) ? value.map(show) : Object.keys(value).map((key) => [key, show(value[key])]);
}

const descriptorOf = ({ ns }, key) => Object.getOwnPropertyDescriptor(ns, key);
const tools = () => globalThis.runnersTools;

function forIn(object) {
  const keys = [];
  for (const key in object) keys.push(key);
  return keys;
}

function spyWithRunner(module, key, ...access) {
  const spy = tools().spyOn(module.ns, key, ...access);
  spy.mockReturnValueOnce('spied');
  const use = () => (access.length > 0 ? module.ns[key] : module.ns[key]());
  const during = [use(), use(), spy.mock.calls.length];
  spy.mockRestore();
  return [during, module.ns[key]];
}

export const operations = {
  get: ({ ns }, key) => ns[key],
  has: ({ ns }, key) => [key in ns, Object.hasOwn(ns, key)],
  keys: ({ ns }) => [Object.keys(ns), forIn(ns)],
  ownKeys: ({ ns }) => Reflect.ownKeys(ns).map(String),
  spread: ({ ns }) => ({ ...ns }),
  json: ({ ns }) => JSON.stringify(ns),
  clone: ({ ns }) => structuredClone(ns),
  tag: ({ ns }) => [Object.prototype.toString.call(ns), ns.__esModule],
  prototype: ({ ns }) => Object.getPrototypeOf(ns) === null,
  enumerable: (module, key) => descriptorOf(module, key)?.enumerable,
  configurable: (module, key) => descriptorOf(module, key)?.configurable,
  kind: (module, key) => [descriptorOf(module, key)?.writable, typeof descriptorOf(module, key)?.get],
  setter: (module, key) => typeof descriptorOf(module, key)?.set,
  closed: ({ ns }) => [Object.isExtensible(ns), Object.isSealed(ns), Object.isFrozen(ns)],

  assign: ({ ns }, key) => (ns[key] = 'assigned'),
  define: ({ ns }, key) => Object.defineProperty(ns, key, { value: 'defined' }) === ns,
  defineGetter: ({ ns }, key) =>
    Object.defineProperty(ns, key, { get: () => 'got', enumerable: true, configurable: true }) === ns,
  delete: ({ ns }, key) => delete ns[key],
  freeze: ({ ns }) => Object.freeze(ns) === ns,
  seal: ({ ns }) => Object.seal(ns) === ns,
  preventExtensions: ({ ns }) => Object.preventExtensions(ns) === ns,

  inherit: ({ ns }, key) => [Object.create(ns)[key], forIn(Object.create(ns))],
  assignToHeir({ ns }, key) {
    const heir = Object.create(ns);
    heir[key] = 'own';
    return [heir[key], ns[key]];
  },
  callWithThis: ({ ns }) => ns.self() === ns,
  changeInside: ({ ns }) => [ns.bump(), ns.count],
  readAsImporter: ({ user }) => user.see(),
  sameInImporter: ({ ns, user }) => user.namespace() === ns,
  sameFromImport: async ({ ns, again }) => (await again()) === ns,
  sameFromRunner: async ({ ns, actual }) => (await actual()) === ns,
  runnersSpy: (module) => spyWithRunner(module, 'run'),
  runnersGetterSpy: (module, key) => spyWithRunner(module, key, 'get'),
};
