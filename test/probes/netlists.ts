// Random masked netlists, and the probing model on them, read from its definition with no code of the product.
import fc from 'fast-check';
import { CircuitBuilder } from '../../src/index.js';

const OPERATORS = {
  xor: { arity: 2, value: (a, b) => a ^ b, verilog: (a, b) => `${a} ^ ${b}` },
  and: { arity: 2, value: (a, b) => a & b, verilog: (a, b) => `${a} & ${b}` },
  or: { arity: 2, value: (a, b) => a | b, verilog: (a, b) => `${a} | ${b}` },
  not: { arity: 1, value: (a) => a ^ 1, verilog: (a) => `~${a}` },
  select: { arity: 3, value: (s, a, b) => (s ? a : b), verilog: (s, a, b) => `${s} ? ${a} : ${b}` },
};

const pick = fc.nat(1000);

/**
 * Each gate and register has a domain, and mostly reads that domain's share, the mask and the control. Otherwise nearly
 * all would leak at once.
 */
export const netlists = (order) =>
  fc
    .record({
      gates: fc.array(
        fc.record({
          operator: fc.constantFrom('xor', 'xor', 'xor', 'and', 'and', 'or', 'not', 'select'),
          domain: pick,
          picks: fc.tuple(pick, pick, pick),
          crosses: fc.integer({ min: 0, max: 3 }),
        }),
        { minLength: 3, maxLength: order === 1 ? 9 : 5 },
      ),
      registers: fc.array(fc.record({ domain: pick, next: pick }), { minLength: 2, maxLength: 4 }),
      glitches: fc.boolean(),
      transitions: fc.boolean(),
      held: fc.subarray(['shares', 'z']),
      holdsWhileGo: fc.boolean(),
      extra: fc.constantFrom('', '', 'reset', 'random start', 'observed', 'tied'),
    })
    .map(({ gates, registers, ...options }) => {
      const shares = Array.from({ length: order + 1 }, (_, i) => `a${i}`);
      const wires = [
        ...shares.map((name, domain) => ({ name, domain })),
        { name: 'z' },
        { name: 'go' },
        ...registers.map(({ domain }, i) => ({ name: `r${i}`, domain: domain % shares.length, isLate: true })),
      ];
      const among = (list, at) => list[at % list.length].name;
      const built = gates.map(({ operator, domain: any, picks, crosses }, i) => {
        const domain = any % shares.length;
        const own = wires.filter((wire) => (wire.domain ?? domain) === domain);
        const reads = picks
          .slice(0, OPERATORS[operator].arity)
          .map((at, k) => among(crosses === 0 && k === 1 ? wires.filter((wire) => wire.isLate) : own, at));
        if (operator === 'select' && crosses > 1) reads[0] = 'go';
        wires.push({ name: `g${i}`, domain });
        return { name: `g${i}`, operator, reads };
      });
      const stored = registers.map(({ domain, next }, i) => {
        const own = wires.filter((wire) => wire.domain === domain % shares.length);
        return { name: `r${i}`, next: among(own, next) };
      });
      return { order, shares, gates: built, registers: stored, ...options };
    });

const hasFreeGo = ({ extra }) => extra !== 'reset' && extra !== 'tied';

export function policyOf(netlist, cycles) {
  const { order, shares, glitches, transitions, held, holdsWhileGo, extra } = netlist;
  const signals = held.flatMap((each) => (each === 'shares' ? shares : [each]));
  return {
    high: { shares: [shares] },
    random: extra === 'random start' ? ['z', 'r0'] : ['z'],
    low: { inputs: hasFreeGo(netlist) ? ['go'] : [], observes: extra === 'observed' ? ['r1'] : [] },
    ...(extra === 'reset' && { reset: { go: 1 } }),
    ...(extra === 'tied' && { tie: { go: 0 } }),
    hold: signals.map((signal) => (holdsWhileGo ? { signal, when: 'go' } : signal)),
    probes: { order, glitches, transitions, ...(cycles && { cycles }) },
  };
}

const startsFree = ({ extra }, name) => extra === 'random start' && name === 'r0';

export function built(netlist, cycles) {
  const circuit = new CircuitBuilder();
  const words = Object.fromEntries([...netlist.shares, 'z', 'go'].map((name) => [name, circuit.input(name)]));
  for (const { name } of netlist.registers)
    words[name] = circuit.register(name, 1, startsFree(netlist, name) ? undefined : 0);
  for (const { name, operator, reads } of netlist.gates) {
    const [first, ...others] = reads.map((read) => words[read]);
    circuit.output(name, (words[name] = first[operator](...others)));
  }
  for (const { name, next } of netlist.registers) words[name].next(words[next]);
  return circuit.build(policyOf(netlist, cycles));
}

export const verilogOf = (netlist) =>
  [
    `module top (input clk, z, go, ${netlist.shares.join(', ')});`,
    ...netlist.registers.map(({ name }) => `reg ${name}${startsFree(netlist, name) ? '' : ' = 0'};`),
    ...netlist.gates.map(({ name, operator, reads }) => `wire ${name} = ${OPERATORS[operator].verilog(...reads)};`),
    ...netlist.registers.map(({ name, next }) => `always @(posedge clk) ${name} <= ${next};`),
    'endmodule',
  ].join('\n');

/** Each wire's values in a run, as one bit for each cycle. The three numbers have the choices of L, H and chance. */
function simulate(netlist, cycles, [low, high, coins]) {
  const { shares, gates, registers, held, holdsWhileGo, extra } = netlist;
  const coin = () => ((coins /= 2) % 1 ? ((coins = Math.floor(coins)), 1) : 0);
  const now = Object.fromEntries(registers.map(({ name }) => [name, startsFree(netlist, name) ? coin() : 0]));
  const history = {};
  for (let cycle = 0; cycle < cycles; cycle++) {
    now.go = hasFreeGo(netlist) ? (low >> cycle) & 1 : Number(extra === 'reset' && cycle === 0);
    const isHeld = (name) => cycle > 0 && held.includes(name) && (!holdsWhileGo || now.go);
    const [mask, ...parts] = shares.map(coin);
    parts.push(parts.reduce((a, b) => a ^ b, (high >> cycle) & 1));
    if (!isHeld('z')) now.z = mask;
    if (!isHeld('shares')) shares.forEach((name, i) => (now[name] = parts[i]));
    for (const { name, operator, reads } of gates)
      now[name] = OPERATORS[operator].value(...reads.map((read) => now[read]));
    for (const name in now) history[name] = (history[name] ?? 0) | (now[name] << cycle);
    const next = registers.map((register) => now[register.next]);
    registers.forEach(({ name }, i) => (now[name] = next[i]));
  }
  return history;
}

/** The first cycle, of so many, by which some placement of the probes shows a secret. Infinity if there is none. */
export function firstLeak(netlist, cycles) {
  const { order, shares, gates, registers, glitches, transitions, extra } = netlist;
  const upTo = (count) => Array.from({ length: count }, (_, i) => i);
  const coins = upTo(2 ** (shares.length * cycles + Number(extra === 'random start')));
  const runs = upTo(hasFreeGo(netlist) ? 2 ** cycles : 1).map((low) =>
    upTo(2 ** cycles).map((high) => coins.map((each) => simulate(netlist, cycles, [low, high, each]))),
  );
  const shownBy = (name) => (glitches && gates.find((gate) => gate.name === name)?.reads.flatMap(shownBy)) || [name];
  const names = [...shares, 'z', 'go', ...[...registers, ...gates].map(({ name }) => name)];
  const sets = [...new Set(names.map((name) => [...new Set(shownBy(name))].sort().join()))];
  const leaks = (bits) =>
    runs.some((byHigh) => {
      const odds = byHigh.map((list) =>
        Int32Array.from(list, (run) =>
          bits.reduce((view, [name, cycle]) => 2 * view + ((run[name] >> cycle) & 1), 0),
        ).sort(),
      );
      return odds.some((each) => each.some((view, i) => view !== odds[0][i]));
    });
  const probes = [];
  for (let cycle = Number(extra === 'reset'); cycle < cycles; cycle++) {
    const times = transitions && cycle > 0 ? [cycle - 1, cycle] : [cycle];
    const fresh = sets.map((set) => set.split(',').flatMap((name) => times.map((time) => [name, time])));
    const own = extra === 'observed' ? upTo(cycle + 1).map((time) => ['r1', time]) : [];
    probes.push(...fresh);
    const others = order === 1 ? [[]] : probes;
    const isNew = (bit, i, all) => all.findIndex((other) => `${other}` === `${bit}`) === i;
    if (
      (own.length > 0 ? probes : fresh).some((bits) =>
        others.some((other) => leaks([...own, ...bits, ...other].filter(isNew))),
      )
    )
      return cycle;
  }
  return Infinity;
}
