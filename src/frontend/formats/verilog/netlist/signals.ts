// The names that a type gives to the bits of a wire.
import { range } from '../../../../base/lists.js';
import type { Lit } from '../../../../model/circuit/aig.js';
import type { Signal, SignalKind, SignalType } from '../../../../model/circuit/signal.js';
import { arrayOf, BIT, type Shape } from '../elaborated.js';
import type { Memory, Wire } from './rtlil.js';

type ArrayShape = Shape & { kind: 'array' };

/** The declared type of a wire, or else the plain vector that the netlist has. */
export function shapeOf({ declaration, width, offset, upto, signed }: Wire): Shape {
  if (declaration?.shape?.width === width) return declaration.shape;
  const top = offset + width - 1;
  return { ...(upto ? arrayOf(offset, top, BIT) : arrayOf(top, offset, BIT)), signed };
}

export function wordShapeOf({ declaration, width }: Memory): Shape {
  const shape = declaration?.shape;
  return shape?.kind === 'array' && shape.element.width === width ? shape.element : arrayOf(width - 1, 0, BIT);
}

/** The index of an array's element, where position 0 has the lowest bits. */
const indexAt = ({ left, right }: ArrayShape, position: number): number => right + (left < right ? -1 : 1) * position;

const isUnpacked = (shape: Shape): shape is ArrayShape => shape.kind === 'array' && !shape.packed;

/** The shape itself if it is a row of single bits, which have their own indices. */
function vectorOf(shape: Shape): ArrayShape | undefined {
  if (shape.kind === 'enum') return vectorOf(shape.base);
  return shape.kind === 'array' && shape.element.kind === 'bit' ? shape : undefined;
}

/** What the signals of {@link signalsOf} call a bit. */
export function nameOfBitIn(name: string, shape: Shape, position: number): string {
  if (isUnpacked(shape)) {
    const { width } = shape.element;
    return nameOfBitIn(`${name}[${indexAt(shape, Math.floor(position / width))}]`, shape.element, position % width);
  }
  const vector = vectorOf(shape);
  const index = vector ? indexAt(vector, position) : position;
  return shape.width === 1 && index === 0 ? name : `${name}[${index}]`;
}

function typeOf(shape: Shape): SignalType {
  const vector = vectorOf(shape);
  const isPlain = !vector || (vector.right === 0 && vector.left >= 0);
  return {
    kind: 'word',
    signed: Boolean(shape.signed),
    ...(!isPlain && { indices: range(shape.width).map((position) => indexAt(vector, position)) }),
    ...(shape.kind === 'enum' && { labels: shape.labels }),
  };
}

interface Part {
  name: string;
  offset: number;
  shape: Shape;
}

/** The members of a struct, or the elements of an array by rising index. */
function partsOf(name: string, shape: Shape): Part[] {
  if (shape.kind === 'struct') return shape.members.map((member) => ({ ...member, name: `${name}.${member.name}` }));
  if (shape.kind !== 'array') return [];
  const { element } = shape;
  const parts = range(shape.width / element.width).map((position) => ({
    name: `${name}[${indexAt(shape, position)}]`,
    offset: position * element.width,
    shape: element,
  }));
  return shape.left < shape.right ? parts.reverse() : parts;
}

const bitsOf = ({ offset, shape }: Part, bits: readonly Lit[]): Lit[] => bits.slice(offset, offset + shape.width);

function signalOf(name: string, kind: SignalKind, shape: Shape, bits: Lit[]): Signal {
  const parts = vectorOf(shape) ? [] : partsOf(name, shape);
  const signal = { name, kind, type: typeOf(shape), bits };
  if (parts.length === 0) return signal;
  return { ...signal, parts: parts.map((part) => signalOf(part.name, kind, part.shape, bitsOf(part, bits))) };
}

/** One signal, or one for each word of an unpacked array. */
export function signalsOf(name: string, kind: SignalKind, shape: Shape, bits: Lit[]): Signal[] {
  if (!isUnpacked(shape)) return [signalOf(name, kind, shape, bits)];
  return partsOf(name, shape).flatMap((part) => signalsOf(part.name, kind, part.shape, bitsOf(part, bits)));
}
