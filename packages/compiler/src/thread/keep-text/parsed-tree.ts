// Remembers a syntax tree as it was parsed, to tell afterwards which nodes still match their text.
import type { types as t } from '@babel/core';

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
  fields: Fields;
  isDecorated: boolean;
}

export type Fields = Record<string, unknown>;

/** The lists whose items can be printed apart: no item's syntax depends on its neighbours or on its parent. */
export const PLAIN_LIST = /^(body|directives|consequent|cases|declarations|properties|arguments|elements)$/;

/** Decorators lie outside the text of their parameter, and put the `export` of a class inside the text of that class. */
function isDecorated(node: t.Node): boolean {
  if (node.type === 'AssignmentPattern' && isDecorated(node.left)) return true;
  return !!(node as t.Class).decorators?.length || !!(node as t.Function).params?.some(isDecorated);
}

export class ParsedTree {
  private readonly snapshots = new Map<t.Node, Snapshot>();

  constructor(
    private readonly types: typeof t,
    program: t.Program,
  ) {
    types.traverseFast(program, (node) => {
      const { type, start, end } = node;
      if (typeof start !== 'number' || typeof end !== 'number') return;
      const fields: Fields = {};
      for (const key in types.NODE_FIELDS[type]) {
        const value = (node as unknown as Fields)[key];
        fields[key] = Array.isArray(value) ? [...value] : value;
      }
      if (type === 'TemplateElement') fields.value = node.value.raw;
      this.snapshots.set(node, { type, start, end, fields, isDecorated: isDecorated(node) });
    });
  }

  /**
   * Where the node's text is, and the slots in it, in the order of that text. Undefined if the text between the slots is
   * no longer right: the node is new, has changed, or has a new child that needs other syntax around it.
   */
  textOf(node: t.Node): { start: number; end: number; slots: Slot[] } | undefined {
    const snapshot = this.snapshots.get(node);
    if (snapshot?.type !== node.type || snapshot.isDecorated) return undefined;
    const slots = this.slotsOf(node, snapshot.fields)?.sort((a, b) => a.start - b.start || b.end - a.end);
    if (!slots?.every((slot) => this.fits(slot))) return undefined;
    const { start, end } = snapshot;
    // In `{ a }` and `import { a }`, two children share one text.
    const overlaps = slots.some((slot, index) => slot.start < (slots[index - 1]?.end ?? start));
    if (!overlaps) return { start, end, slots };
    return slots.every((slot) => this.isUntouched(slot)) ? { start, end, slots: [] } : undefined;
  }

  private isUntouched({ node, was }: Slot): boolean {
    return node === was && (this.textOf(node)?.slots.every((slot) => this.isUntouched(slot)) ?? false);
  }

  private slotsOf(node: t.Node, fields: Fields): Slot[] | undefined {
    const slots: Slot[] = [];
    const isStillThere = (key: string, was: unknown, now: unknown, isInList: boolean): boolean => {
      const child = this.snapshots.get(was as t.Node);
      // Plugins clear a field with null, false or undefined alike.
      if (!child || !now) return was === now || (key !== 'value' && !was && !now);
      slots.push({
        key,
        isInList,
        was: was as t.Node,
        start: child.start,
        end: child.end,
        node: now as t.Node,
      });
      return true;
    };
    for (const key in fields) {
      const was = fields[key];
      const now =
        node.type === 'TemplateElement' && key === 'value'
          ? node.value.raw
          : (node as unknown as Fields)[key];
      const matches = Array.isArray(was)
        ? Array.isArray(now) &&
          now.length === was.length &&
          was.every((each, index) => isStillThere(key, each, now[index], true))
        : isStillThere(key, was, now, false);
      if (!matches) return undefined;
    }
    return slots;
  }

  /** Whether the slot's child can be printed alone and put there. An `else`, for one, could pass to a new inner `if`. */
  private fits({ key, isInList, was, node }: Slot): boolean {
    const { types } = this;
    if (types.isExpression(was)) return types.isExpression(node) || (key === 'children' && types.isJSX(node));
    if (isInList && PLAIN_LIST.test(key)) return true;
    if (node.type === was.type && /^(BlockStatement|ClassBody|JSX)/.test(node.type)) return true;
    return node === was && this.textOf(node) !== undefined;
  }
}
