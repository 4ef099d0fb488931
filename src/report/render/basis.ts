import { counted, listed } from '../../base/words.js';
import type { Basis } from '../report.js';

const NAMED = 2;

function reachText({ cycles, registers, reached }: NonNullable<Basis['reach']>): string {
  // With no path from a secret to a register, nothing is simulated.
  if (reached.length === 0) return `no register${cycles > 0 ? `, in ${counted(cycles, 'cycle')} of simulation` : ''}`;
  const last = reached.slice(-NAMED).map(({ register }) => register);
  const which = `${reached.length > NAMED ? ', of which the last were' : ':'} ${listed(last)}`;
  return `${reached.length} of ${counted(registers, 'register')} in simulation${which}`;
}

/** What a pass rests on, as headings and their text. A list ends once it has taken about `room` characters. */
export function basisRows(basis: Basis, room: number): [heading: string, text: string][] {
  const lists: [string, string[], separator: string][] = [
    ['assumed', basis.assumptions, '; '],
    ['released', basis.releases, '; '],
    ['tied', basis.ties, ', '],
    ['driven', basis.drives, '; '],
    ['held', basis.holds, '; '],
    ['cut', basis.cuts, ', '],
    ['black boxes', basis.blackBoxes, ', '],
    ['started at 0', basis.zeroStarts, ', '],
    ['x taken as 0', basis.zeroUnknowns, ', '],
  ];
  const rows = lists.flatMap(([heading, items, separator]): [string, string][] => {
    // Expressions say the most, and so get more room.
    let left = separator === '; ' ? 4 * room : room;
    const shown = items.filter((item, i) => (left -= item.length + 2) >= 0 || i === 0);
    const rest = items.length > shown.length ? ` and ${items.length - shown.length} more` : '';
    return items.length > 0 ? [[heading, shown.join(separator) + rest]] : [];
  });
  if (basis.reach) rows.push(['secrets reached', reachText(basis.reach)]);
  if (basis.unfinished.length > 0) rows.push(['no time to look for', listed(basis.unfinished, 'or', Infinity)]);
  return rows;
}
