// What the methods need for designs of real size, on the processor of the benchmarks.
import { expect, it } from 'vitest';
import { Netlist } from '../../../benchmarks/netlist.js';
import { processor, PROCESSOR_POLICY } from '../../../benchmarks/processor.js';
import { Budget } from '../../../src/base/budget.js';
import { range } from '../../../src/base/lists.js';
import { findCorrespondences } from '../../../src/engines/two-copies/correspondence.js';
import { ic3 } from '../../../src/engines/two-copies/ic3/index.js';
import { learnInvariant } from '../../../src/engines/two-copies/learning/index.js';
import { minimiseLeak } from '../../../src/engines/two-copies/minimise.js';
import { simulate, simulateSymbolically } from '../../../src/engines/two-copies/simulation.js';
import { readAiger } from '../../../src/frontend/formats/aiger/index.js';
import { bind } from '../../../src/frontend/policy/bind.js';
import { not } from '../../../src/model/circuit/aig.js';
import { spells } from '../../../src/model/circuit/unrolling.js';
import { checkMiter } from '../../../src/proof/checker/miter.js';
import { replay } from '../../../src/proof/replay.js';
import { satProver } from '../../../src/solvers/sat/prover.js';
import { systemOf } from './systems.js';

function processorWith(flaw?) {
  const net = new Netlist();
  processor(net, 32, flaw);
  return bind(readAiger(net.toAiger()), PROCESSOR_POLICY).system;
}

it('IC3 proves it by a few lemmas about whole registers, none of the register file, and only under the assumptions', () => {
  const [system, budget] = [processorWith(), new Budget()];
  const { evidence } = ic3(system, budget, { correspondences: findCorrespondences(system, budget, satProver) });
  const registers = evidence.registers.map(([latch]) => system.latches[latch].name);
  expect(registers).toContain('bus[0]');
  expect(registers.filter((name) => /^r\d/.test(name))).toEqual([]);
  expect(evidence.excluded.length).toBeLessThan(64);
  expect(checkMiter(system, evidence, budget)).toEqual(['res', 'holds']);
  expect(() => checkMiter({ ...system, assumptions: [] }, evidence, budget)).toThrow('a step');
});

/** Operations pass down a pipeline that L can stall, and two of them show the secret at its end. */
function pipeline(isSafe) {
  const stages = range(8).map((i) => `stage${i}`);
  const registers = { ...Object.fromEntries(stages.map((name) => [name, 8])), key: 1 };
  return systemOf({ high: { h: 1 }, low: { op: 8, stall: 1 }, registers }, (aig, words) => {
    const shows = (op) => aig.any(['1011', '0110'].map((bits) => spells(aig, op.slice(0, 4), bits)));
    const moved = (name, i) =>
      words[name].map((bit, at) => aig.ite(words.stall[0], bit, words[stages[i - 1] ?? 'op'][at]));
    return {
      next: { ...Object.fromEntries(stages.map((name, i) => [name, moved(name, i)])), key: words.h },
      seen: [aig.and(shows(words.stage7), words.key[0])],
      assumptions: isSafe ? [not(shows(words.op))] : [],
    };
  });
}

it('learning finds a few lemmas for each stage of a pipeline, and they hold only under the assumptions', () => {
  const { evidence } = learnInvariant(pipeline(true), new Budget());
  expect(evidence.excluded.length).toBeLessThan(4 * 8);
  expect(checkMiter(pipeline(true), evidence, new Budget())).toEqual(['res', 'holds']);
  expect(() => checkMiter(pipeline(false), evidence, new Budget())).toThrow('a step');
  expect(learnInvariant(pipeline(false), new Budget())).toBeUndefined();
});

it.each([
  ['is harmless', false],
  ['shows the secret', true],
])('learning gets past a counter whose top bit %s', (_, shows) => {
  const system = systemOf({ high: { h: 1 }, registers: { count: 48, key: 1 } }, (aig, { h, count }) => ({
    next: { count: count.map((bit, i) => aig.xor(bit, aig.all(count.slice(0, i)))), key: h },
    seen: [shows ? aig.and(count[47], h[0]) : count[47]],
  }));
  const { evidence } = learnInvariant(system, new Budget()) ?? {};
  expect(evidence && checkMiter(system, evidence, new Budget())).toEqual(shows ? undefined : ['res', 'holds']);
});

it.each([
  ['simulation', 'serial shifter', simulate],
  ['symbolic simulation', 'memo', simulateSymbolically],
])('%s finds a legal program that leaks through the %s', (_, flaw, search) => {
  const system = processorWith(flaw);
  const leak = minimiseLeak(
    system,
    replay(system, search(system, new Budget(), { makeProver: satProver }).leak, new Budget()),
  );
  expect(replay(system, leak, new Budget())).toEqual(leak);
});
