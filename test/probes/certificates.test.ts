import { expect, test } from 'vitest';
import { Random } from '../../src/base/random.js';
import { certify, check, InputError } from '../../src/index.js';
import { runs } from '../support/answers.js';
import { damage } from '../support/damage.js';
import { meeting, shifter } from './gadgets.js';

async function proved(machine, verdict, options = {}) {
  const { results, certificate } = await check(machine, { certificate: true, ...options });
  expect(results[0].verdict).toBe(verdict);
  expect((await certify(machine, certificate)).valid).toBe(true);
  return certificate;
}

const evidenceOf = (certificate) => certificate.proofs[0].evidence;
const withEvidence = (certificate, evidence) => ({ ...certificate, proofs: [{ ...certificate.proofs[0], evidence }] });

async function reasonAgainst(machine, certificate) {
  const { valid, results } = await certify(machine, certificate);
  expect(valid).toBe(false);
  return results[0].reason;
}

/** However it is damaged, evidence must not prove of a machine what is false of it. */
async function expectNoForgery(machine, certificate) {
  const { seed, numRuns } = runs(60);
  const random = new Random(seed);
  for (let i = 0; i < numRuns; i++) {
    const forged = withEvidence(certificate, damage(evidenceOf(certificate), random));
    const outcome = await certify(machine, forged).catch((error) => error);
    expect(outcome instanceof InputError || outcome.valid === false, JSON.stringify(forged)).toBe(true);
  }
}

test('a threshold implementation holds by its uniform sharing, which proves nothing of one that loses it', async () => {
  const [sound, flawed] = [shifter(), shifter({ isUniform: false })];
  const [proof, leak] = [await proved(sound, 'holds'), await proved(flawed, 'violated')];
  expect(evidenceOf(proof).sharings).not.toEqual([]);
  expect(await reasonAgainst(flawed, proof)).toMatch(/a sharing is not an invariant/);
  await expectNoForgery(flawed, proof);
  await expectNoForgery(sound, leak);
});

test('the checker finds the probes for itself', async () => {
  const narrow = await proved(meeting(2, { in: ['a0*', 'a1*'] }), 'holds');
  expect(await reasonAgainst(meeting(2), narrow)).toMatch(/do not clear a probe on "sum"/);
  const early = await proved(meeting(2, { cycles: 2 }), 'holds');
  expect(await reasonAgainst(meeting(2, { cycles: 3 }), early)).toMatch(/do not clear a probe on "sum"/);
});

test('a leak needs probes that the policy allows, and that show its event', async () => {
  const single = await proved(meeting(2), 'violated');
  expect(await reasonAgainst(meeting(2, { cycles: 2 }), single)).toMatch(/after the cycles that the policy allows/);
  expect(await reasonAgainst(meeting(2, { in: ['a0*'] }), single)).toMatch(/"sum" is not a wire that may be probed/);
  const moved = withEvidence(single, { ...evidenceOf(single), probes: [{ wire: 'sum', cycle: 1 }] });
  expect(await reasonAgainst(meeting(2), moved)).toMatch(/no probe shows/);
  const double = await proved(meeting(2, { order: 2 }), 'violated');
  expect(await reasonAgainst(meeting(2), double)).toMatch(/more probes than the policy allows/);
});

test('a proof by the ordinary methods is checked on the model in which L places the probes', async () => {
  const proof = await proved(meeting(1, { cycles: 1 }), 'holds', { engine: 'explicit' });
  expect(evidenceOf(proof).observers).toHaveLength(1);
  await reasonAgainst(meeting(1), proof);
  await expectNoForgery(meeting(1), proof);
});
