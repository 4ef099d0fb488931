import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { certify, check, CircuitBuilder, generatePeek, load, parse } from '../../src/index.js';

/** Two shares of a secret, a copy of one, a biased mix, and the secret itself a cycle and two cycles late. */
function gadget(observes) {
  const circuit = new CircuitBuilder();
  const [a, b, coin, valid] = ['a', 'b', 'coin', 'valid'].map((name) => circuit.input(name));
  const late = circuit.register('late', 2, 0);
  late.next(a.xor(b).concat(late.bit(1)));
  circuit.output('shares', a.concat(b));
  circuit.output('copy', a.not());
  circuit.output('biased', a.xor(b).xor(a.and(coin)));
  circuit.output('open', valid);
  return circuit.build({ high: { shares: [['a', 'b']] }, random: ['coin'], low: { observes }, otherInputs: 'low' });
}
const summary = ({ results }) => results.map(({ verdict, witness }) => (witness ? witness.time : verdict)).join(' ');
const separately = { separately: true, certificate: true, properties: ['ndi', 'pni'] };

it('gives each bit its own verdicts, and the report the worst', async () => {
  const machine = gadget(['shares', 'copy', 'biased', 'late']);
  const report = await check(machine, separately);
  expect(report.bits.map((bit) => `${bit.name}: ${summary(bit)}`)).toEqual([
    'shares[0]: holds holds',
    'shares[1]: holds holds',
    'copy: holds holds',
    'biased: holds 0',
    'late[0]: 2 2',
    'late[1]: 1 1',
  ]);
  expect(summary(report)).toBe('1 0');
  expect(await certify(machine, report.certificate)).toMatchObject({
    valid: true,
    results: [{ verdict: 'violated' }, { verdict: 'violated' }],
  });
});

it('shows a bit together with its condition', async () => {
  const { bits } = await check(gadget([{ signal: 'copy', when: 'b' }]), separately);
  expect(bits.map((bit) => `${bit.name}: ${summary(bit)}`)).toEqual(['b: holds holds', 'copy: 0 0']);
});

it('has a certificate that must cover every bit, and that no leak of several bits fits', async () => {
  const machine = gadget(['shares', 'open']);
  const { certificate, ...report } = await check(machine, separately);
  expect([summary(report), (await certify(machine, certificate)).valid]).toEqual(['holds holds', true]);
  const partial = await certify(machine, { ...certificate, bits: certificate.bits.slice(1) });
  expect(partial.results[0]).toMatchObject({ valid: false, reason: 'there is no proof for shares[0]' });

  const together = (await check(machine, { certificate: true })).certificate;
  const names = report.bits.map(({ name }) => name);
  expect((await certify(machine, { ...certificate, bits: [{ names, certificate: together }] })).valid).toBe(false);
  expect((await certify(gadget(['late']), certificate)).valid).toBe(false);
  await expect(certify(machine, { ...certificate, bits: [{}] })).rejects.toMatchObject({ code: 'certificate' });
});

it('leaves every bit unknown when it is stopped, and refuses a table', async () => {
  const { results, bits } = await check(gadget(['shares']), { separately: true, signal: AbortSignal.abort() });
  for (const result of [...results, ...bits.flatMap((bit) => bit.results)])
    expect(result).toMatchObject({ verdict: 'unknown', reason: 'aborted' });
  await expect(check(await parse(generatePeek({ plates: 2 })), { separately: true })).rejects.toMatchObject({
    code: 'usage',
  });
});

it('still takes such a certificate of version 1', async () => {
  const certificate = JSON.parse(readFileSync('test/released/v1/environment.bits.certificate.json', 'utf8'));
  expect((await certify(await load('test/released/v1/environment.smv'), certificate)).valid).toBe(true);
});
