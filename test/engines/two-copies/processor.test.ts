// What the methods need for designs of real size, on the processor of the benchmarks.
import { expect, it } from 'vitest';
import { Netlist } from '../../../benchmarks/netlist.js';
import { processor, PROCESSOR_POLICY } from '../../../benchmarks/processor.js';
import { Budget } from '../../../src/base/budget.js';
import { findCorrespondences } from '../../../src/engines/two-copies/correspondence.js';
import { ic3 } from '../../../src/engines/two-copies/ic3/index.js';
import { minimiseLeak } from '../../../src/engines/two-copies/minimise.js';
import { simulate, simulateSymbolically } from '../../../src/engines/two-copies/simulation.js';
import { readAiger } from '../../../src/frontend/formats/aiger/index.js';
import { bind } from '../../../src/frontend/policy/bind.js';
import { checkMiter } from '../../../src/proof/checker/miter.js';
import { replay } from '../../../src/proof/replay.js';
import { satProver } from '../../../src/solvers/sat/prover.js';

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
