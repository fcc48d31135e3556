// The state of a DOM. It is put back in place, and not made anew, because packages keep the `document` that they saw as
// they loaded: Testing Library's `screen` is bound to its body. This is the one file that reaches into jsdom and
// happy-dom.
/// <reference lib="dom" />
import { loadedModules } from '@liveseam/commonjs/internals';
import { attempt, callersOf, isInPackage } from '@liveseam/protocol';
import type { AnyFunction, Bag } from '@liveseam/runtime';
import { type Baseline, listPlace, type Place, valuePlace } from './baseline';
import { type Leftovers, tap } from './leftovers';
import { isShared, ownerOf, watchAccessors, watchObject } from './objects';

/** The globals through which Vitest shows its environment's own API. */
interface Environment {
  jsdom?: {
    window: { _sessionHistory?: { _entries: unknown[] } };
    reconfigure(settings: { url: string }): void;
  };
  happyDOM?: { settings: object; setURL(url: string): void; setViewport(size: object): void };
}

/** The environment may have a DOM of another kind, which lacks what we need to put it back. */
export const missingFromDom = (): string | undefined =>
  [
    'addEventListener',
    'customElements',
    'getSelection',
    'history',
    'innerWidth',
    'location',
    'MutationObserver',
  ].find((name) => !(name in globalThis));

const nameOf = (node: Node): string => (node === document ? 'document' : `<${node.nodeName.toLowerCase()}>`);

/** A library such as Emotion adds each rule once, when it is first needed, and counts on its `<style>` to stay. */
const stylesOfPackages = new WeakSet<Node>();

function noteStylesOfPackages(): void {
  const noteStyle = (create: (args: unknown[]) => unknown, args: unknown[]): unknown => {
    const element = create(args) as Element;
    if (element.localName !== 'style') return element;
    // The first frame is that of `tap`. A package that Vite runs starts afresh, and Vitest adds the project's own CSS.
    const file = callersOf(noteStyle, 2)[1]?.getFileName() ?? '';
    const isRunByNode = file.startsWith('file:') || file in require.cache;
    if (isRunByNode && isInPackage(file) && !/[/\\]vitest[/\\]dist[/\\]/.test(file))
      stylesOfPackages.add(element);
    return element;
  };
  tap(ownerOf(document, 'createElement')!, 'createElement', noteStyle);
}

const childrenOf = (parent: ParentNode): Place<Node> => ({
  nameOf: (child) => `${nameOf(child)} in ${nameOf(parent)}`,
  read(visit) {
    for (const child of Array.from(parent.childNodes))
      if (!stylesOfPackages.has(child)) visit(child, { value: child.nodeValue });
  },
  write(child, entry, all) {
    if (!entry) return void parent.removeChild(child);
    const siblings = [...all.keys()];
    const next = siblings.slice(siblings.indexOf(child) + 1).find(({ parentNode }) => parentNode === parent);
    parent.insertBefore(child, next ?? null);
    if (child.nodeValue !== entry.value) child.nodeValue = entry.value as string;
  },
});

const attributesOf = (element: Element): Place<string> => ({
  nameOf: (name) => `the attribute "${name}" of ${nameOf(element)}`,
  read: (visit) => Array.from(element.attributes, ({ name, value }) => visit(name, { value })),
  write: (name, entry) => (entry ? element.setAttribute(name, entry.value) : element.removeAttribute(name)),
});

/** The names of the object's event handlers, such as `onclick`. */
const handlersOf = (object: object | null): string[] =>
  object
    ? [
        ...Object.getOwnPropertyNames(object).filter((key) => key.startsWith('on')),
        ...handlersOf(Reflect.getPrototypeOf(object)),
      ]
    : [];

const SETTINGS_OF_NODES = ['scrollTop', 'scrollLeft', 'adoptedStyleSheets', 'designMode'];

function watchTree(baseline: Baseline): void {
  for (const node of [document, ...document.querySelectorAll('*')]) {
    watchObject(baseline, node, nameOf(node));
    baseline.watch(childrenOf(node));
    if ('attributes' in node) baseline.watch(attributesOf(node));
    watchAccessors(baseline, node, nameOf(node), [...handlersOf(node), ...SETTINGS_OF_NODES]);
  }
}

const entriesOf = (map: Map<unknown, unknown>, name: string): Place => ({
  nameOf: () => name,
  read: (visit) => map.forEach((value, key) => visit(key, { value })),
  write: (key, entry) => void (entry ? map.set(key, entry.value) : map.delete(key)),
});

/** The object behind one of jsdom's. The module that gives it has another name in each version. */
function behind(wrapper: object): object | undefined {
  const isTools = ({ filename, exports }: NodeJS.Module): boolean =>
    /[/\\]jsdom[/\\]lib[/\\]/.test(filename) && Object.hasOwn(exports, 'implForWrapper');
  return attempt(() => loadedModules().find(isTools)!.exports.implForWrapper(wrapper) as object);
}

/**
 * The DOM has no way to remove a custom element's definition. Both libraries keep them in lists or maps, jsdom in an
 * object behind the registry. Should one of them change that, the last place here names each definition that is left.
 */
function watchCustomElements(baseline: Baseline): void {
  const registry = customElements;
  const fieldsOf = (object: object): unknown[] => Reflect.ownKeys(object).map((key) => (object as Bag)[key]);
  for (const field of fieldsOf(behind(registry) ?? registry)) {
    if (Array.isArray(field)) baseline.watch(listPlace('customElements', field));
    else if (field instanceof Map) baseline.watch(entriesOf(field, 'customElements'));
  }
  const names = new Set<string>();
  tap(
    Reflect.getPrototypeOf(registry)!,
    'define',
    (define, args) => (names.add(String(args[0])), define(args)),
  );
  baseline.watch({
    nameOf: (name) => `the custom element <${String(name)}>`,
    read: (visit) => names.forEach((name) => registry.get(name) && visit(name, {})),
    write() {},
  });
}

function goTo(url: string): void {
  const { jsdom, happyDOM } = globalThis as Environment;
  if (jsdom) jsdom.reconfigure({ url });
  else happyDOM?.setURL(url);
}

/** happy-dom keeps its history out of reach, so there a longer history is only named. */
function watchAddress(baseline: Baseline): void {
  const [page, visits] = [location, history];
  const session = (globalThis as Environment).jsdom?.window._sessionHistory;
  if (session) baseline.watch(listPlace('history', session._entries));
  for (const each of session ? [session, ...session._entries] : []) watchObject(baseline, each, 'history');
  baseline.watch(valuePlace('location.href', () => page.href, goTo));
  const setState = (state: unknown): void => visits.replaceState(state, '', page.href);
  baseline.watch(valuePlace('history.state', () => visits.state as unknown, setState));
  baseline.watch(valuePlace('history.length', () => visits.length, Boolean));
}

/** Not every entry of a storage shows as a property: one that is named `setItem` does not. */
function storedIn(storage: Storage, name: string): Place<string> {
  const { key, getItem, setItem, removeItem } = storage;
  return {
    nameOf: (each) => `"${each}" in ${name}`,
    read(visit) {
      for (let index = 0; index < storage.length; index++) {
        const each = key.call(storage, index)!;
        visit(each, { value: getItem.call(storage, each) });
      }
    },
    write: (each, entry) =>
      entry ? setItem.call(storage, each, entry.value) : removeItem.call(storage, each),
  };
}

export function watchDom(baseline: Baseline): void {
  watchTree(baseline);
  watchCustomElements(baseline);
  watchAddress(baseline);
  // A page without an origin has no storage.
  for (const name of ['localStorage', 'sessionStorage'] as const)
    attempt(() => baseline.watch(storedIn(globalThis[name], name)));
  const { settings = {} } = (globalThis as Environment).happyDOM ?? {};
  for (const each of [settings, ...Object.values(settings)]) watchObject(baseline, each, 'happyDOM.settings');
  const selection = getSelection()!;
  baseline.watch(
    valuePlace('the selection', () => selection.rangeCount, selection.removeAllRanges.bind(selection)),
  );
}

/** A cookie can be read and removed only at an address that it applies to, so each is noted as it is set. */
function followCookies(leftovers: Leftovers): void {
  const [owner, page] = [ownerOf(document, 'cookie')!, location];
  const accessors = Reflect.getOwnPropertyDescriptor(owner, 'cookie')!;
  const setCookie = accessors.set!;
  leftovers.follow(accessors, 'set', (_, [text], target) => {
    const [pair = '', ...attributes] = String(text).split(';');
    const scope = attributes.filter((each) => !/^\s*(expires|max-age)\s*=/i.test(each));
    const { href } = page;
    return () => {
      if (page.href !== href) goTo(href);
      Reflect.apply(setCookie, target, [[pair, ...scope, 'expires=Thu, 01 Jan 1970 00:00:01 GMT'].join(';')]);
    };
  });
  Reflect.defineProperty(owner, 'cookie', accessors);
}

function followListeners(leftovers: Leftovers): void {
  // Vitest binds the global functions to the window, so they do not pass through the prototype.
  for (const owner of [globalThis, ownerOf(document, 'addEventListener') as EventTarget]) {
    const remove = owner.removeEventListener as AnyFunction;
    // A listener on any other target goes with that target.
    leftovers.follow(owner, 'addEventListener', (_, args, target) =>
      owner === globalThis || isShared(target) ? () => Reflect.apply(remove, target, args) : undefined,
    );
  }
  const { disconnect } = MutationObserver.prototype;
  leftovers.follow(MutationObserver.prototype, 'observe', (_, __, observer) => disconnect.bind(observer));
}

/** Returns a function that tells whether the running file has asked for an animation frame. */
function followFrames(leftovers: Leftovers): () => boolean {
  const { cancelAnimationFrame } = globalThis;
  let wasAsked = false;
  // Without `pretendToBeVisual`, jsdom has no frames.
  if (typeof cancelAnimationFrame === 'function')
    leftovers.follow(globalThis, 'requestAnimationFrame', (frame: number) => {
      wasAsked = true;
      return () => ((wasAsked = false), cancelAnimationFrame(frame));
    });
  return () => wasAsked;
}

export function followDom(leftovers: Leftovers): ReturnType<typeof followFrames> {
  noteStylesOfPackages();
  const { happyDOM } = globalThis as Environment;
  const size = { width: innerWidth, height: innerHeight };
  if (happyDOM) leftovers.follow(happyDOM, 'setViewport', () => happyDOM.setViewport.bind(happyDOM, size));
  followCookies(leftovers);
  followListeners(leftovers);
  return followFrames(leftovers);
}
