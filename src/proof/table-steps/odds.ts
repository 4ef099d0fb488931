import type { Budget } from '../../base/budget.js';
import { lookUp } from '../../base/lists.js';
import { cellOf } from '../../model/table/table.js';
import type { WeightedTable } from '../../model/table/unfold.js';
import { addAt, type StateVector } from './subspace.js';
import type { Letter } from './trail.js';

/**
 * A vector after a step. Write M(h, l, o, x) for the matrix of the numbers of coin outcomes that lead from state to
 * state under H's and L's actions h and l while they see x and o, and M(h, l, o) for its sum over x.
 */
export interface Image extends Letter {
  vector: StateVector;
  high: number;
  highSeen: number;
}

/** The steps of PNI, on weighted sets of states. */
export class OddsSteps {
  constructor(
    readonly weighted: WeightedTable,
    private readonly budget: Budget,
  ) {}

  /** f · M(h, l, o, x): the odds of each state after one more step of both agents' views. */
  *beliefsAfter(belief: StateVector): Generator<Image> {
    const { highActions, lowActions } = this.weighted.table;
    for (const low of lowActions.keys()) {
      for (const high of highActions.keys()) yield* this.step(belief, high, low, 'sighted').values();
    }
  }

  /** f · (M(h, l, o) − M(0, l, o)): what it changes that H takes another action than its first. */
  *differencesFrom(belief: StateVector): Generator<Image> {
    const { highActions, lowActions } = this.weighted.table;
    for (const low of lowActions.keys()) {
      const plain = [...this.step(belief, 0, low, 'blind').values()];
      for (let high = 1; high < highActions.length; high++) {
        const images = this.step(belief, high, low, 'blind');
        for (const image of plain) {
          const { vector } = lookUp(images, image.lowSeen, () => ({ ...image, high, vector: new Map() }));
          for (const [state, weight] of image.vector) addAt(vector, state, -weight);
        }
        yield* images.values();
      }
    }
  }

  /** d · M(0, l, o): what becomes of a difference while H takes its first action. */
  *differencesAfter(difference: StateVector): Generator<Image> {
    for (const low of this.weighted.table.lowActions.keys()) yield* this.step(difference, 0, low, 'blind').values();
  }

  /** An image for each pair of observations, or by L's alone. */
  step(from: StateVector, high: number, low: number, sight: 'sighted' | 'blind'): Map<number, Image> {
    const { table, outcomes } = this.weighted;
    const images = new Map<number, Image>();
    for (const [state, weight] of from) {
      const cell = cellOf(table, state, high, low);
      this.budget.spend(200 * (table.first[cell + 1] - table.first[cell]));
      for (let edge = table.first[cell]; edge < table.first[cell + 1]; edge++) {
        const [lowSeen, highSeen] = [table.lowSeen[edge], sight === 'blind' ? 0 : table.highSeen[edge]];
        const key = highSeen * table.lowObservations.length + lowSeen;
        const { vector } = lookUp(images, key, () => ({ vector: new Map(), high, low, lowSeen, highSeen }));
        addAt(vector, table.target[edge], weight * BigInt(outcomes[edge]));
      }
    }
    return images;
  }
}
