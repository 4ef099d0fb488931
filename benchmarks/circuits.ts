// Small designs that scale with the width of their data.
import { range } from '../src/base/lists.js';
import { FALSE, not, TRUE } from '../src/model/circuit/aig.js';
import type { Netlist } from './netlist.js';

/** Each secret word is masked by a fresh random one. */
export function oneTimePad(net: Netlist, width: number): void {
  net.delayed('cipher', net.xor(net.input('secret', width), net.input('pad', width)));
}

/** Every pad masks two words. */
export function padReuse(net: Netlist, width: number): void {
  const [secret, pad] = [net.input('secret', width), net.input('pad', width)];
  const [[odd], kept] = [net.register('odd'), net.register('kept', width)];
  net.drive([odd], [not(odd)]);
  net.drive(kept, pad);
  net.delayed('cipher', net.xor(secret, net.choose([[odd, kept]], pad)));
}

/** The key is drawn a cycle before it is used, so it matters whether H can see it. */
export function earlyKey(net: Netlist, width: number): void {
  const [secret, pad] = [net.input('secret', width), net.input('pad', width)];
  const [[keyed], key] = [net.register('keyed'), net.register('key', width)];
  net.drive([keyed], [TRUE]);
  net.drive(key, pad);
  net.delayed('cipher', net.choose([[keyed, net.xor(secret, key)]], []));
}

/** A running total of the secrets, masked by addition. The adder's carry is not masked. */
export function additiveMask(net: Netlist, width: number): void {
  const [secret, pad] = [net.input('secret', width), net.input('pad', width)];
  const total = net.register('total', width);
  const sum = net.add(total, pad);
  net.drive(total, net.add(total, secret));
  net.delayed('cipher', sum.slice(0, width));
  net.delayed('carry', sum.slice(width));
}

/** Masks 3-bit words until a counter of `width` bits is full, and then sends one bit in the clear. */
export function timeBomb(net: Netlist, width: number): void {
  const [secret, [first, ...rest]] = [net.input('secret', 3), net.input('pad', 3)];
  const count = net.register('count', width);
  net.drive(count, net.add(count, [TRUE]));
  net.delayed('cipher', net.xor(secret, [net.aig.and(first, not(net.aig.all(count))), ...rest]));
}

/** Compares a guess with the secret, a bit in each cycle, and may stop `early` at the first difference. */
export function passwordCheck(net: Netlist, width: number, early: boolean): void {
  const { aig } = net;
  const [[start], secret, guess] = [net.input('start'), net.input('secret', width), net.input('guess', width)];
  const [difference, remaining] = [net.register('difference', width), net.register('remaining', width)];
  const [busy] = remaining;
  const stop = aig.and(busy, early ? difference[0] : FALSE);
  net.drive(
    difference,
    net.choose([[busy, difference.slice(1)]], net.choose([[start, net.xor(secret, guess)]], difference)),
  );
  net.drive(
    remaining,
    net.choose(
      [
        [stop, []],
        [busy, remaining.slice(1)],
      ],
      remaining.map(() => start),
    ),
  );
  net.delayed('done', [aig.or(stop, aig.and(busy, not(remaining[1])))]);
}

/** H and L take turns on a bus. Unless it is `slotted`, a long transfer of H's runs on into L's turn. */
export function sharedBus(net: Netlist, width: number, slotted: boolean): void {
  const { aig } = net;
  const [[highRequest], highLength] = [net.input('secret_request'), net.input('secret_length', width)];
  const [[lowRequest], lowLength] = [net.input('request'), net.input('length', width)];
  const [clock, left] = [net.register('clock', width + 1), net.register('left', width)];
  const cut = slotted ? aig.all(clock.slice(0, width)) : FALSE;
  const free = aig.and(not(cut), not(aig.any(left)));
  const lowGrant = aig.all([free, clock[width], lowRequest]);
  const highGrant = aig.all([free, not(clock[width]), highRequest]);
  const less = net.add(
    left,
    left.map(() => TRUE),
  );
  net.drive(clock, net.add(clock, [TRUE]));
  net.drive(
    left,
    net.choose(
      [
        [lowGrant, lowLength],
        [highGrant, highLength],
        [aig.or(cut, free), []],
      ],
      less,
    ),
  );
  net.delayed('done', [lowGrant]);
}

/** Eight registers that H and L share. A tag hides H's words, and releasing a register may `scrub` it. */
export function taggedRegisters(net: Netlist, width: number, scrub: boolean): void {
  const { aig } = net;
  const [secret, data] = [net.input('secret', width), net.input('data', width)];
  const [operation, address] = [net.input('operation', 2), net.input('address', 3)];
  const reads = range(8).map((index): [number, number[]] => {
    const [word, [tag]] = [net.register(`word${index}`, width), net.register(`tag${index}`)];
    const [read, writeLow, writeHigh, release] = range(4).map((code) =>
      aig.and(net.is(address, index), net.is(operation, code)),
    );
    net.drive(
      word,
      net.choose(
        [
          [writeLow, data],
          [writeHigh, secret],
          [scrub ? release : FALSE, []],
        ],
        word,
      ),
    );
    net.drive([tag], [aig.or(writeHigh, aig.all([tag, not(writeLow), not(release)]))]);
    return [aig.and(read, not(tag)), word];
  });
  net.delayed('done', net.choose(reads, []));
}
