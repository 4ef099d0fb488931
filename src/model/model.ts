import { InputError } from '../base/errors.js';
import type { CircuitModel } from './circuit/system.js';
import type { TableModel } from './table/table.js';

/** What the engines verify. It is plain data, so it can be sent to a worker. */
export type Model = TableModel | CircuitModel;

/** The possibilistic properties, which are checked unless others are asked for. */
export const DEFAULT_PROPERTIES = ['ndi', 'nds', 'res'] as const;

export const PROPERTIES = [...DEFAULT_PROPERTIES, 'pni'] as const;

/** Nondeducibility on inputs or on strategies, restrictiveness, or probabilistic noninterference. */
export type Property = (typeof PROPERTIES)[number];

/** The properties that a check decides, in the order of its results. */
export function askedFor(asked?: readonly Property[], model?: Model): Property[] {
  const hasProbes = model?.kind === 'circuit' && model.probing !== undefined;
  const properties: readonly Property[] = asked ?? (hasProbes ? ['pni'] : DEFAULT_PROPERTIES);
  const other = hasProbes && properties.find((property) => property !== 'pni');
  if (other)
    throw new InputError(
      'usage',
      `With probes the property is PNI alone, so ${other.toUpperCase()} cannot be checked.`,
    );
  return PROPERTIES.filter((property) => properties.includes(property));
}
