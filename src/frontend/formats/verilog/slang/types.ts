// Reads a type as slang's syntax tree spells it, such as `struct packed{logic[1:0] a;1234 p::state_e b;}m.s$1$[0:3]`.
import { arrayOf, BIT, type Shape } from '../elaborated.js';

const INTEGERS: Record<string, number> = { byte: 8, shortint: 16, int: 32, integer: 32, longint: 64, time: 64 };
const PATH = /(?:[^\s;[$]|\$(?!\[)|\[-?\d+\])*/.source;
const NAMED = new RegExp(`(\\d+) (${PATH})`, 'y');
const RECORD = /(struct|union)((?: \w+)*)\{/y;
const RECORD_END = new RegExp(`\\}${PATH}`, 'y');
const BUILT_IN = /([a-z]+)(?: (un)?(signed)\b)?/y;
const RANGE = /\[(-?\d+):(-?\d+)\]/y;
const MEMBER_NAME = / ([^;]+);/y;

/** Gives the type that has an address in the tree and a hierarchical name. */
export type FindType = (address: number, name: string) => Shape | undefined;

/** The shape of a type, or undefined if it is not made of bits, or has a part that cannot be found. */
export function parseType(text: string, find: FindType): Shape | undefined {
  let at = 0;
  const take = (pattern: RegExp): RegExpExecArray | null => {
    pattern.lastIndex = at;
    const match = pattern.exec(text);
    if (match) at = pattern.lastIndex;
    return match;
  };

  const record = (isUnion: boolean, signed: boolean): Shape | undefined => {
    const members: { name: string; offset: number; shape: Shape }[] = [];
    while (!take(RECORD_END)) {
      // The members of an enumeration that is declared in place are listed with no type.
      if (take(MEMBER_NAME)) continue;
      const [shape, name] = [type(), take(MEMBER_NAME)?.[1]];
      if (!shape || !name) return undefined;
      members.push({ name, offset: 0, shape });
    }
    let width = 0;
    for (const member of members.toReversed()) {
      member.offset = isUnion ? 0 : width;
      width = Math.max(width, member.offset + member.shape.width);
    }
    return { kind: 'struct', members, width, signed };
  };

  const withRanges = (element: Shape, packed: boolean): Shape => {
    const range = take(RANGE);
    return range ? arrayOf(Number(range[1]), Number(range[2]), withRanges(element, packed), packed) : element;
  };

  const packedType = (): Shape | undefined => {
    const named = take(NAMED);
    const opened = named ? null : take(RECORD);
    const base = named
      ? find(Number(named[1]), named[2])
      : opened && record(opened[1] === 'union', / signed/.test(opened[2]));
    if (named || opened) return base ? withRanges(base, true) : undefined;
    const [, name = '', un, sign] = take(BUILT_IN) ?? [];
    if (/^(logic|reg|bit)$/.test(name)) return { ...withRanges(BIT, true), signed: Boolean(sign) && !un };
    if (!Object.hasOwn(INTEGERS, name)) return undefined;
    return { ...arrayOf(INTEGERS[name] - 1, 0, BIT), signed: sign ? !un : name !== 'time' };
  };

  const type = (): Shape | undefined => {
    const element = packedType();
    return element && take(/\$/y) ? withRanges(element, false) : element;
  };

  const shape = type();
  return at === text.length ? shape : undefined;
}
