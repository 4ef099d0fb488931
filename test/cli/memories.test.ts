import { describe, expect, it } from 'vitest';
import { certify, check, parse, withPolicy } from '../../src/index.js';
import { folder } from './command.js';

/** 4 MB, which is far past the limit on registers. H writes the upper half. With `spill`, L can read its first word. */
const RAM = `
  module ram (input clk, input turn, spill, input [18:0] high_address, low_address, input [31:0] secret, data,
              output reg [31:0] shown = 0);
    reg [31:0] words[0:(1 << 20) - 1];
    always @(posedge clk) begin
      words[turn ? {1'b1, high_address} : {1'b0, low_address}] <= turn ? secret : data;
      shown <= words[low_address + {19'b0, spill}];
    end
  endmodule`;

const POLICY = {
  high: { inputs: ['high_address', 'secret'] },
  low: { observes: ['shown'] },
  otherInputs: 'low',
  otherInitial: 'zero',
};
const SAFE = { ...POLICY, tie: { spill: 0 } };

const read = (text, policy) => parse(text, { file: 'ram.v', format: 'verilog', policy });

describe('a large memory', () => {
  it('shows a shortest leak with only the word that carries it, in every kind of evidence', async () => {
    const { run, read } = folder({ 'ram.v': RAM, 'ram.policy.json': POLICY });
    const { code, json } = await run('check ram.v --json --certificate leak.json --testbench bench.v --vcd leak.vcd');
    const [{ witness }] = json.results;
    expect([code, witness.time, witness.shortest]).toEqual([1, 2, true]);
    expect(witness.chain.map(({ signal }) => signal).slice(1)).toEqual(['words[524288]', 'shown']);
    expect(witness.trace.signals.map(({ name }) => name).filter((name) => name.startsWith('words'))).toEqual([
      'words[524288]',
    ]);
    for (const file of ['bench.v', 'leak.vcd']) expect(read(file)).toContain('524288');
    expect((await run('certify ram.v leak.json')).code).toBe(0);
  });

  it('is proved, and no certificate carries a verdict the wrong way', async () => {
    const leaky = await read(RAM, POLICY);
    const safe = await withPolicy(leaky, SAFE);
    const { results, certificate } = await check(safe, { properties: ['ndi', 'pni'], certificate: true });
    expect(results.map(({ verdict }) => verdict)).toEqual(['holds', 'holds']);
    expect((await certify(safe, certificate)).valid).toBe(true);
    expect((await certify(leaky, certificate)).valid).toBe(false);

    const { memories } = certificate;
    const forged = (treatment) => ({ ...certificate, memories: { ...memories, treatment } });
    expect((await certify(leaky, forged({ kind: 'abstract', secret: [false] }))).valid).toBe(false);
    // Nothing reaches L in a window with no word.
    const [view, claims] = [{ sight: 'blind', cut: true }, [{ property: 'ndi', verdict: 'holds', proof: 0 }]];
    const empty = { ...memories.certificate, claims, proofs: [{ view, evidence: { kind: 'cone' } }] };
    const inWindow = await certify(leaky, {
      ...certificate,
      memories: { layout: {}, treatment: { kind: 'window' }, certificate: empty },
    });
    expect(inWindow.results[0].reason).toMatch(/only "violated" carries over/);
  });

  it('takes its words by name in a policy, and needs a place for its start values', async () => {
    const machine = await read(
      RAM.replaceAll('20)', '10)').replaceAll('[18:0]', '[8:0]').replace("19'b0", "9'b0"),
      SAFE,
    );
    expect(machine.signals.filter(({ name }) => name.startsWith('words['))).toHaveLength(1024);
    const outcome = async (change) => {
      const [{ verdict, witness }] = (
        await check(await withPolicy(machine, { ...SAFE, ...change }), { properties: ['ndi'] })
      ).results;
      return witness?.time ?? verdict;
    };
    const picking = (...initial) => ({ high: { ...POLICY.high, initial } });
    expect(await outcome(picking('words[512:1023]'))).toBe('holds');
    expect(await outcome(picking('words[511:1023]'))).toBe(1);
    expect(await outcome(picking('words[60*0]', 'words[7][3]'))).toBe(1);
    expect(await outcome({ low: { observes: ['words[700]'] } })).toBe(1);
    expect(await outcome({ low: { observes: ['shown', 'words[5]'] }, assume: ['words[6] != 3'] })).toBe('holds');
    await expect(outcome({ otherInitial: undefined })).rejects.toThrow(/start values.*words\[0:1023\]/);
  });

  it('gives a start value to a word under the name of a wire, and no stand-in to an expression', async () => {
    const text = `
      module keys (input clk, write, secret, input [7:0] to, from, input [31:0] data, output reg [31:0] shown = 0, output echo);
        reg [31:0] words[0:255];
        reg key_a;
        wire [31:0] key_b = words[5];
        always @(posedge clk) begin
          if (write) words[to] <= data;
          {shown, key_a} <= {words[from], key_a};
        end
        assign echo = secret;
      endmodule`;
    const timeOf = async (policy) => {
      const machine = await read(text, { otherInputs: 'low', otherInitial: 'zero', ...policy });
      return (await check(machine, { properties: ['ndi'] })).results[0].witness?.time;
    };
    expect(await timeOf({ high: { initial: ['key_*'] }, low: { observes: ['shown'] } })).toBe(1);
    // The key of this definition ends as that of a list of start values does.
    const beyondOneWord = { define: { initial: '(words >> 32) != 0' }, assume: ['secret -> initial'] };
    expect(await timeOf({ high: { inputs: ['secret'] }, low: { observes: ['echo'] }, ...beyondOneWord })).toBe(1);
  });

  it('is checked bit by bit', async () => {
    const machine = await read(
      RAM.replace('? secret :', '? {data[31:1], secret[0]} :').replace("{1'b1, high_address}", "{1'b1, low_address}"),
      {
        ...POLICY,
        low: { observes: ['shown[1:0]'] },
      },
    );
    const { bits, certificate } = await check(machine, { properties: ['ndi'], separately: true, certificate: true });
    expect(bits.map(({ results }) => results[0].verdict)).toEqual(['violated', 'holds']);
    expect((await certify(machine, certificate)).valid).toBe(true);
  });

  it('is named when a check needs a register for each of its bits', async () => {
    const [result] = (await check(await read(RAM, SAFE), { engine: 'explicit' })).results;
    expect(result).toMatchObject({ verdict: 'unknown', reason: 'memory', stuckOn: ['words'] });
  });
});
