// Which inputs are clocks.
import { InputError } from '../../../../base/errors.js';
import { suggest } from '../../../../base/suggest.js';
import { FALSE, nodeOf, support, TRUE, type Lit } from '../../../../model/circuit/aig.js';
import { quote } from '../../text.js';
import type { Netlist } from './netlist.js';
import type { Resolver } from './resolve.js';

/** Resolves every clock, and says for each block whether it runs. Gives the clocks that are not tied off. */
export function resolveClocks(netlist: Netlist, resolver: Resolver): Lit[] {
  const clocks = new Set<Lit>();
  for (const { lit, ticks, name, place } of netlist.clockings) {
    const clock = resolver.resolve(lit);
    if (resolver.leaves.get(nodeOf(clock))?.kind === 'undefined')
      throw new InputError('unsupported', `The clock ${quote(name)} is not driven.`, place);
    netlist.drivers[nodeOf(ticks)] = clock <= TRUE ? FALSE : TRUE;
    if (clock > TRUE) clocks.add(clock);
  }
  // A register is updated only at an edge of its clock, so `ticks` can be true, unless it has several.
  for (const clockings of netlist.memoryClockings) {
    const own = clockings.map(({ lit }) => resolver.resolve(lit));
    if (new Set(own.filter((clock) => clock > TRUE)).size < 2) continue;
    clockings.forEach(({ ticks }, i) => resolver.assign(ticks, { kind: 'edge', clock: own[i] }));
  }
  return [...clocks];
}

/** Makes the inputs that the user names one input, and gives its literal in the netlist. */
export function joinClocks(netlist: Netlist, names: readonly string[]): Lit | undefined {
  const ports = new Map<string, number>();
  for (const [node, leaf] of names.length > 0 ? netlist.leaves : [])
    if (leaf.kind === 'port') ports.set(leaf.name, node);
  const [first, ...others] = [...new Set(names)].map((name) => {
    if (ports.has(name)) return ports.get(name) as number;
    throw new InputError(
      'usage',
      `The clock ${quote(name)} is not one bit of an input.${suggest(name, [...ports.keys()])}`,
    );
  });
  for (const node of others) netlist.redrive(node, 2 * first);
  return first && 2 * first;
}

/** In `clk & enable` nothing but the names tells the clock from its gate. */
export function soundsLikeClock(name: string): boolean {
  const words = name
    .replace(/([a-z])([A-Z])/g, '$1_$2')
    .toLowerCase()
    .split(/[^a-z]+/);
  return (
    words.some((word) => /^([a-z]?clk|clock)(i|in|[abn])?$|^ck$/.test(word)) &&
    !words.some((word) => /^(en|ena|enable|sel|select|gate|div|stop|req|dis|disable|on|off|bypass)$/.test(word))
  );
}

/**
 * The inputs that are clocks: those that registers wait for, and those with a clock's name that reach a clock or open
 * a latch. Failing both, it is the only input that the clocks depend on.
 */
export function clockInputs(resolver: Resolver, clocks: Lit[], enables: Lit[]): Lit[] {
  const ports = new Map<Lit, string>();
  for (const [node, leaf] of resolver.leaves) if (leaf.kind === 'port') ports.set(2 * node, leaf.name);
  const portsBehind = (lits: Lit[]): Lit[] => support(resolver.aig, lits).filter((lit) => ports.has(lit));
  const direct = new Set(clocks.map((clock) => clock & ~1));
  const found = portsBehind([...clocks, ...enables]).filter(
    (lit) => direct.has(lit) || soundsLikeClock(ports.get(lit) as string),
  );
  const behind = portsBehind(clocks);
  return found.length === 0 && behind.length === 1 ? behind : found;
}
