// Remembers a syntax tree as it was parsed, to tell afterwards which nodes still match their text.
import type { types as t } from '@babel/core';
import { remember } from '@liveseam/protocol';

/** A place in a node that holds a child. */
export interface Slot {
  key: string;
  isInList: boolean;
  /** The child that was parsed here, and where its text is. */
  was: t.Node;
  start: number;
  end: number;
  /** The child that is here now. */
  node: t.Node;
}

interface Snapshot {
  type: string;
  start: number;
  end: number;
  /** The value of each field of the node, in the order of Babel's `NODE_FIELDS`. */
  values: unknown[];
  isDecorated: boolean;
  /** Whether nothing in the node has changed. It is worked out on the first question, after the plugins have run. */
  isUntouched: boolean | undefined;
}

type FieldTest = (key: string, was: unknown, now: unknown, isInList: boolean) => boolean;

export type Fields = Record<string, unknown>;

/** The lists whose items can be printed apart: no item's syntax depends on its neighbours or on its parent. */
export const PLAIN_LIST = /^(body|directives|consequent|cases|declarations|properties|arguments|elements)$/;

/**
 * A decorated node cannot be copied by its range. A parameter's decorators lie outside that range, and in
 * `@sealed export class A {}` the `export` lies inside the range of the class.
 */
function isDecorated(node: t.Node): boolean {
  if (node.type === 'AssignmentPattern' && isDecorated(node.left)) return true;
  return !!(node as t.Class).decorators?.length || !!(node as t.Function).params?.some(isDecorated);
}

/** A plugin may change a template's `value.raw` and keep the `value` object, so the text itself is what is compared. */
const valueOf = (node: t.Node, key: string): unknown =>
  key === 'value' && node.type === 'TemplateElement' ? node.value.raw : (node as unknown as Fields)[key];

/** Plugins clear a field with null, false or undefined alike. */
const isSameValue = (key: string, was: unknown, now: unknown): boolean =>
  was === now || (!was && !now && key !== 'value');

const keysByType = new Map<string, string[]>();

export class ParsedTree {
  /** Where each string ends, by where it starts. Those of several lines are left out. */
  readonly stringEnds = new Map<number, number>();
  private readonly snapshots = new Map<unknown, Snapshot>();

  /** A node that starts or ends at one of `pins` never counts as untouched, so that the printer comes to it. */
  constructor(
    private readonly types: typeof t,
    program: t.Program,
    pins: Set<number>,
  ) {
    types.traverseFast(program, (node) => {
      const { type, start, end } = node;
      if (typeof start !== 'number' || typeof end !== 'number') return;
      if (type === 'StringLiteral' && node.loc?.start.line === node.loc?.end.line)
        this.stringEnds.set(start, end);
      const values = this.keysOf(type).map((key) => {
        const value = valueOf(node, key);
        return Array.isArray(value) ? value.slice() : value;
      });
      const isUntouched = pins.has(start) || pins.has(end) ? false : undefined;
      this.snapshots.set(node, { type, start, end, values, isDecorated: isDecorated(node), isUntouched });
    });
  }

  private keysOf(type: string): string[] {
    return remember(keysByType, type, () => Object.keys(this.types.NODE_FIELDS[type] ?? {}));
  }

  /** Whether `test` holds for each field, or for each item of a list, as it was parsed and as it is now. */
  private everyField(node: t.Node, { type, values }: Snapshot, test: FieldTest): boolean {
    if (node.type !== type) return false;
    return this.keysOf(type).every((key, index) => {
      const [was, now] = [values[index], valueOf(node, key)];
      if (!Array.isArray(was)) return test(key, was, now, false);
      return (
        Array.isArray(now) &&
        now.length === was.length &&
        was.every((each, at) => test(key, each, now[at], true))
      );
    });
  }

  private readonly isUntouchedField: FieldTest = (key, was, now) =>
    isSameValue(key, was, now) && (typeof was !== 'object' || this.isUntouched(was as t.Node));

  /** Also true for a value that is not a parsed node, since its parent has compared that already. */
  private isUntouched(node: t.Node): boolean {
    const snapshot = this.snapshots.get(node);
    return !snapshot || (snapshot.isUntouched ??= this.everyField(node, snapshot, this.isUntouchedField));
  }

  /**
   * Where the node's text is, and the slots in it, in the order of that text. A node in which nothing has changed needs
   * no slots. Undefined if the text between the slots is no longer right: the node is new, has changed, or has a new
   * child that needs other syntax around it.
   */
  textOf(node: t.Node): { start: number; end: number; slots: Slot[] } | undefined {
    const snapshot = this.snapshots.get(node);
    if (!snapshot || snapshot.isDecorated) return undefined;
    const { start, end } = snapshot;
    const slots: Slot[] = [];
    if (this.isUntouched(node)) return { start, end, slots };

    const matches = this.everyField(node, snapshot, (key, was, now, isInList) => {
      const child = this.snapshots.get(was);
      if (!child || !now) return isSameValue(key, was, now);
      slots.push({
        key,
        isInList,
        was: was as t.Node,
        start: child.start,
        end: child.end,
        node: now as t.Node,
      });
      return this.fits(slots.at(-1)!);
    });
    slots.sort((a, b) => a.start - b.start);
    // In `{ a }` and `import { a }`, two children share one text.
    const overlaps = slots.some((slot, index) => slot.start < (slots[index - 1]?.end ?? start));
    return matches && !overlaps ? { start, end, slots } : undefined;
  }

  /**
   * Whether the slot's child can be printed alone, and put between the parent's copied text. Not every statement can: a
   * new `if` in the first branch of an `if` would take the outer `else` for its own.
   */
  private fits({ key, isInList, was, node }: Slot): boolean {
    const { types } = this;
    if (types.isExpression(was)) return types.isExpression(node) || (key === 'children' && types.isJSX(node));
    if (isInList && PLAIN_LIST.test(key)) return true;
    if (node.type === was.type && /^(BlockStatement|ClassBody|JSX)/.test(node.type)) return true;
    return node === was && this.textOf(node) !== undefined;
  }
}
