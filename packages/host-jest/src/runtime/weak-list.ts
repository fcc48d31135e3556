/** A list that can be gone through, and keeps none of its members alive. */
export class WeakList<Member extends object> {
  readonly #references = new Set<WeakRef<Member>>();
  readonly #collected = new FinalizationRegistry<WeakRef<Member>>((reference) =>
    this.#references.delete(reference),
  );

  add(member: Member): Member {
    const reference = new WeakRef(member);
    this.#references.add(reference);
    this.#collected.register(member, reference);
    return member;
  }

  forEach(callback: (member: Member) => void): void {
    for (const reference of this.#references) {
      const member = reference.deref();
      if (member) callback(member);
    }
  }
}
