// Witnesses of SMV models, from the reader and the policy through each engine to the text.
import { describe, expect, it } from 'vitest';
import { readSmv } from '../../../src/frontend/formats/smv/index.js';
import type { Policy } from '../../../src/model/policy.js';
import { formatDot } from '../../../src/report/render/dot.js';
import { RUN_COLOURS } from '../../../src/report/render/style.js';
import { formatReport } from '../../../src/report/render/text.js';
import { bind } from '../../../src/frontend/policy/bind.js';
import { checkModel } from '../../../src/run/index.js';

const GAME = `MODULE main
  IVAR move : {rock, paper, scissors};
  VAR dealt : {rock, paper, scissors}; shown : {none, draw, win, loss};
  ASSIGN
    init(dealt) := {rock, paper, scissors}; next(dealt) := {rock, paper, scissors};
    init(shown) := none;
    next(shown) := case
      move = dealt : draw;
      move = rock & dealt = scissors | move = paper & dealt = rock | move = scissors & dealt = paper : win;
      TRUE : loss;
    esac;`;

const LOCK = `MODULE main
  FROZENVAR pin : 100..107; guess : 100..107;
  IVAR enabled : boolean;
  VAR open : boolean;
  ASSIGN init(open) := FALSE; next(open) := enabled & pin = guess;`;

const TOSS = `MODULE main
  FROZENVAR mode : {eager, lazy}; coin : boolean;
  VAR out : boolean; t : 0..2;
  ASSIGN
    init(t) := 0; next(t) := t < 2 ? t + 1 : 2;
    init(out) := FALSE; next(out) := case t != 1 : out; mode = eager : coin; TRUE : {TRUE, FALSE}; esac;`;

const REUSE = `MODULE main
  IVAR secret : unsigned word[2];
  FROZENVAR pad : unsigned word[2];
  VAR cipher : unsigned word[2];
  ASSIGN init(cipher) := 0ud2_0; next(cipher) := secret xor pad;`;

describe.each(['symbolic', 'explicit'] as const)('with the %s engine', (engine) => {
  async function check(source: string, policy: Policy) {
    const model = bind(readSmv(source), policy);
    const { report } = await checkModel(model, { engine });
    return {
      model,
      report,
      results: report.results,
      text: formatReport(model, report, { colour: false }).replace(/\s+/g, ' '),
    };
  }

  it("gives a strategy in the model's own values, and it works", async () => {
    const { results, text } = await check(GAME, {
      high: { inputs: ['move'], observes: ['dealt'] },
      low: { observes: ['shown'] },
    });
    const { witness } = results[1];
    if (witness?.kind !== 'leak' || !witness.strategy) throw new Error('expected a strategy');
    const { strategy, lowView } = witness;
    const hands = ['rock', 'paper', 'scissors'];
    const replyTo = (dealt: string): string => {
      if (strategy.kind === 'expressions') {
        return new Function('dealt', ...hands, `return ${strategy.steps[1].action.move.replaceAll('@0', '')}`)(
          dealt,
          ...hands,
        );
      }
      const entry = strategy.rules[0].next.find(({ sees }) => JSON.stringify(sees) === JSON.stringify({ dealt }));
      return (strategy.rules[entry?.rule ?? -1].action as { move: string }).move;
    };
    const outcomes = hands.map((dealt, i) => ['draw', 'win', 'loss'][(hands.indexOf(replyTo(dealt)) + 3 - i) % 3]);
    expect(outcomes).not.toContain(undefined);
    expect(outcomes).not.toContain((lowView.observations[1] as { shown: string }).shown);
    expect(text).toMatch(/dealt(@0 =| )= (rock|paper|scissors)/);
  });

  const lock = { high: { initial: ['pin'] }, low: { initial: ['guess'], observes: ['open'] } };

  it('gives the start values that each agent picks', async () => {
    const { results, text } = await check(LOCK, { ...lock, otherInputs: 'low' });
    const { witness } = results[0];
    if (witness?.kind !== 'leak') throw new Error('expected a leak');
    const [{ pin }, { guess }] = [witness.highInitial, witness.lowView.initial] as Record<string, number>[];
    expect(witness.lowView.observations).toEqual([{ open: false }, { open: pin !== guess }]);
    expect(witness.lowView.actions[0]).toEqual({ enabled: true });
    expect(witness.chain).toEqual([
      { signal: 'pin', time: 0 },
      { signal: 'open', time: 1 },
    ]);
    expect(text).toMatch(new RegExp(`L learns whether pin was 10\\d or ${pin} at the start`));
  });

  it('says that a tie makes the verdicts vacuous', async () => {
    const { results } = await check(LOCK, { ...lock, tie: { enabled: false } });
    expect(results.map(({ vacuous }) => vacuous)).toEqual(
      results.map(
        () => "L's observations never change: open = false in every cycle, with the policy's ties (enabled = false).",
      ),
    );
  });

  it('shows a split in the set-up step, and marks its outcomes', async () => {
    const { model, report, results, text } = await check(TOSS, {
      high: { initial: ['mode'] },
      low: { observes: ['out'] },
      random: ['coin'],
    });
    expect(results[2].witness).toMatchObject({ kind: 'split', time: -1 });
    expect(text).toMatch(/At the start H can pick either mode = (eager|lazy) or mode = (?!\1)(eager|lazy)/);
    const lines = formatDot(model, report)?.split('\n') ?? [];
    expect(
      RUN_COLOURS.map((colour) => lines.filter((line) => line.includes('s0 ->') && line.includes(colour)).length),
    ).toEqual([2, 2]);
  });

  it('keeps the second run like the first until L can tell', async () => {
    const { results } = await check(REUSE, {
      high: { inputs: ['secret'] },
      low: { observes: ['cipher'] },
      random: ['pad'],
    });
    const { values, otherValues } = results[0].witness?.trace.signals.at(-1) ?? {};
    expect(values?.map((value, time) => value === otherValues?.[time])).toEqual([true, true, false]);
  });
});
