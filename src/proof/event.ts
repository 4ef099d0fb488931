// Makes the event of a bias as plain as it can be: a few bits in one step say more to a person than a whole view.
import { range } from '../base/lists.js';
import { fixedBits, type ViewPattern } from './bias.js';

/** Each trial counts two probabilities, so a witness that needs very many bits keeps some that it could do without. */
const MOST_TRIALS = 200;

/** Some of the items that still `suffice`, as all of them do. It drops them by halves, earliest first. */
export function fewestOf<T>(items: readonly T[], suffice: (kept: T[]) => boolean): T[] {
  let kept = [...items];
  const parts = items.length > 0 ? [items] : [];
  for (let trial = 0; trial < parts.length && trial < MOST_TRIALS; trial++) {
    const part = parts[trial];
    const dropped = new Set(part);
    const rest = kept.filter((item) => !dropped.has(item));
    if (suffice(rest)) kept = rest;
    else if (part.length > 1) parts.push(part.slice(0, part.length >> 1), part.slice(part.length >> 1));
  }
  return kept;
}

type Places = ReturnType<typeof fixedBits>;

/** The event that fixes only some of another's bits. */
export function restricted(event: ViewPattern, bits: Places): ViewPattern {
  const patterns = event.map((pattern) => [...pattern].fill('-'));
  for (const { step, position } of bits) patterns[step][position] = event[step][position];
  return patterns.map((pattern) => pattern.join(''));
}

/** An event that fixes few of the given one's bits, in few steps, and whose two probabilities still differ. */
export function shrinkEvent(event: ViewPattern, differs: (event: ViewPattern) => boolean): ViewPattern {
  const keeping = (bits: Places): ViewPattern => restricted(event, bits);
  const all = fixedBits(event);
  const inSteps = (steps: readonly number[]): Places => {
    const wanted = new Set(steps);
    return all.filter(({ step }) => wanted.has(step));
  };
  const last = event.length - 1;
  const lastBits = inSteps([last]).slice(0, MOST_TRIALS);
  const single = lastBits.find((bit) => differs(keeping([bit])));
  if (single) return keeping([single]);
  const earlier = fewestOf(range(last), (steps) => differs(keeping(inSteps([...steps, last]))));
  return keeping(fewestOf(inSteps([...earlier, last]), (bits) => differs(keeping(bits))));
}
