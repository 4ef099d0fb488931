import * as v from 'valibot';
import { counts, kind } from './shapes.js';

/** An and-inverter graph whose variables come first: two literals for each gate, and the functions. */
export const logic = v.object({ gates: counts, roots: counts });
export type Logic = v.InferOutput<typeof logic>;

/**
 * A system with other latches and other random inputs that takes the same steps. `before` reads the old latches and
 * inputs, and gives each new latch and then what is added to each of the `coins`. `after` reads the new ones, and gives
 * the next state, the observations, the constraints and the assumptions.
 */
const rewrite = kind('rewrite', { coins: counts, before: logic, after: logic });
export type Rewrite = v.InferOutput<typeof rewrite>;

/** A step from one system to a smaller one, which is then cut to its cone of influence. */
export const reduction = v.variant('kind', [
  rewrite,
  // These latches become inputs of H.
  kind('localise', { latches: counts }),
  // These latches only carry a random input along, which is drawn when they are read instead. H's observations go.
  kind('delay', { latches: counts }),
  // L's observations but these go.
  kind('part', { observations: counts }),
]);
export type Reduction = v.InferOutput<typeof reduction>;
