// Taken now, before a test can spy on them or replace them.
const { WeakRef, FinalizationRegistry } = globalThis;

/** Each call of a mock function comes through here, so a spy on `WeakSet.prototype.has` would call itself for ever. */
function withOwnMethods<Collection extends object>(collection: Collection): Collection {
  const methods = Object.getOwnPropertyDescriptors(Object.getPrototypeOf(collection));
  return Object.defineProperties(collection, methods);
}

/** A set that can be gone through, and keeps none of its members alive. */
export class WeakList<Member extends object> {
  readonly #members = withOwnMethods(new WeakSet<Member>());
  readonly #references = withOwnMethods(new Set<WeakRef<Member>>());
  readonly #referenceTo = withOwnMethods(new WeakMap<Member, WeakRef<Member>>());
  readonly #collected = new FinalizationRegistry<WeakRef<Member>>((reference) =>
    this.#references.delete(reference),
  );

  add(member: Member): void {
    if (this.#members.has(member)) return;
    this.#members.add(member);
    let reference = this.#referenceTo.get(member);
    if (!reference) {
      this.#referenceTo.set(member, (reference = new WeakRef(member)));
      this.#collected.register(member, reference);
    }
    this.#references.add(reference);
  }

  /** Empties the list, and calls back for each member. A member that its own callback adds again stays out. */
  drain(callback: (member: Member) => void): void {
    for (const reference of [...this.#references]) {
      const member = reference.deref();
      if (member) {
        callback(member);
        this.#members.delete(member);
      }
      this.#references.delete(reference);
    }
  }
}
