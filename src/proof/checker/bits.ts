// What certificates about some of L's observed bits, each checked on its own, prove of all the bits.
import type { BitGroup } from '../../model/circuit/watching.js';
import type { ClaimResult } from './claims.js';

/** A claim that has been checked on the model in which L observes only the named bits. */
export type BitClaim = ClaimResult & { names: readonly string[] };

/** A property holds bit by bit if that is proved for every bit, and is violated if that is proved for a single one. */
export function combineBitClaims(groups: readonly BitGroup[], claims: readonly BitClaim[]): ClaimResult[] {
  const isOneBit = ({ names }: BitClaim): boolean =>
    groups.some((group) => names.every((name) => group.names.includes(name)));
  return [...new Set(claims.map(({ property }) => property))].map((property) => {
    const own = claims.filter((claim) => claim.property === property);
    const leaks = own.filter(({ verdict }) => verdict === 'violated');
    const covered = new Set(own.flatMap(({ names }) => names));
    const flawed = own.find(({ valid }) => !valid);
    const missing = groups.flatMap(({ names }) => names).find((name) => !covered.has(name));
    let reason: string | undefined;
    if (flawed) reason = `for ${flawed.names[0]}, ${flawed.reason}`;
    else if (leaks.length === 0 && missing !== undefined) reason = `there is no proof for ${missing}`;
    else if (!leaks.every(isOneBit)) reason = 'a leak is for several bits together';
    return { property, verdict: leaks.length > 0 ? 'violated' : 'holds', valid: !reason, ...(reason && { reason }) };
  });
}
