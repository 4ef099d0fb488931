// A Verilog bench that replays a leak on the user's own source. It uses nothing of our reading of that source but the
// names, so a simulator that runs it is an independent witness.
import type { Design } from '../../frontend/design.js';
import { type Blueprint, cutSignals } from '../../frontend/formats/verilog/build.js';
import { literalOf } from '../../frontend/formats/verilog/settings.js';
import { cutCircuit } from '../../frontend/policy/cut.js';
import type { Lit } from '../../model/circuit/aig.js';
import type { Circuit } from '../../model/circuit/circuit.js';
import type { CircuitModel } from '../../model/circuit/system.js';
import { findingsOf } from '../../report/render/findings.js';
import type { LeakWitness, Report } from '../../report/report.js';
import { type Drivers, driversOf, startsOf, type Target } from './drivers.js';
import { type Monitors, monitorsOf } from './monitors.js';
import { type Frame, replay, showsLeak } from './replay.js';
import { comment, DUT, formatText, identifier, number, Paths } from './spelling.js';

/** A bench, with the reasons why it may show less than the verdict says, or else why there is none, as a clause. */
export type Testbench = { text: string; caveats: string[] } | { lacking: string };

const RUNS = ['a', 'b'];

/** Setting a register can be an edge of a derived clock, which spoils others. Each round puts one more level right. */
const START_ROUNDS = 8;

const indent = (lines: readonly string[]): string[] => lines.map((line) => `  ${line}`);

function caveatsOf({ ports }: CircuitModel, circuit: Circuit, witness: LeakWitness): string[] {
  const unknowns = new Set(circuit.inputs.filter(({ kind }) => kind === 'undefined').map(({ name }) => name));
  const owned = [...ports.highInputs, ...ports.lowInputs, ...ports.randomInputs].map(({ name }) => name);
  const traced = new Set(witness.trace.signals.map(({ name }) => name));
  return [
    ...(witness.chain
      ? []
      : [
          'The bench tries one choice of the random values. Only a check can tell whether other choices hide the leak.',
        ]),
    ...(owned.some((name) => unknowns.has(name) && traced.has(name))
      ? ['The bench cannot choose the value of an x, so a simulator may not show this leak.']
      : []),
  ];
}

function header({ provenance }: Circuit, caveats: string[]): string[] {
  const macros = Object.entries(provenance?.defines ?? {}).map(([name, value]) => ` -D${name}=${value}`);
  return [
    'Written by nondeduce: two runs in which L acts alike, and H does not.',
    'The bench passes if L sees them differ, and fails if the leak is gone. With Icarus Verilog:',
    `  iverilog -g2012 -s leak_bench -DSYNTHESIS${macros.join('')} DESIGN_FILES THIS_FILE && vvp a.out`,
    ...caveats,
  ].map(comment);
}

function runModule({ provenance }: Circuit, drivers: Drivers, monitors: Monitors): string[] {
  const settings = Object.entries(provenance?.parameters ?? {}).map(
    ([name, value]) => `.${identifier(name)}(${literalOf(name, value)})`,
  );
  const parameters = settings.length > 0 ? ` #(${settings.join(', ')})` : '';
  return [
    'module leak_run (input wire clock);',
    ...indent([
      ...drivers.declarations,
      `${identifier(provenance?.top ?? '')}${parameters} ${DUT} (`,
      ...indent(drivers.connections.map((each, i, all) => (i + 1 < all.length ? `${each},` : each))),
      ');',
      ...monitors.declarations,
      ...(monitors.updates.length > 0 ? ['task remember; begin', ...indent(monitors.updates), 'end endtask'] : []),
    ]),
    'endmodule',
  ];
}

function tasks({ seen, assumed, released, updates }: Monitors): string[] {
  const gone = (why: string): string => `$fatal(1, "The leak is gone: in cycle %0d, ${formatText(why)}.", cycle);`;
  return [
    'task observe; begin',
    ...indent([
      ...assumed.map(({ wire, text }) => `if (!a.${wire} || !b.${wire}) ${gone(`a run breaks "${text}"`)}`),
      ...released.map(
        ({ wire, text }) => `if (a.${wire} !== b.${wire}) ${gone(`the runs release different "${text}"`)}`,
      ),
      ...seen.flatMap(({ wire, text }) => [
        `if (a.${wire} !== b.${wire}) begin`,
        `  $display("In cycle %0d, L sees ${formatText(text)} as 'h%h in run a and 'h%h in run b.", cycle, a.${wire}, b.${wire});`,
        '  leaks = 1;',
        'end',
      ]),
      'if (leaks) $finish;',
    ]),
    'end endtask',
    'task tick; begin',
    ...indent([
      ...(updates.length > 0 ? ['a.remember; b.remember;'] : []),
      'clock = 1; #10 clock = 0; #10 cycle = cycle + 1;',
    ]),
    'end endtask',
  ];
}

function assignment(target: string, value: string, how: Target['how']): string {
  // An enumeration takes a plain number only as a part of a concatenation.
  if (how === 'cast') return `{${target}, spare} = {${value}, 1'b0};`;
  return `${how ? 'force ' : ''}${target} = ${value};`;
}

/** The statements of all cycles. Each sets only what changes. */
function stimulus(
  model: CircuitModel,
  circuit: Circuit,
  witness: LeakWitness,
  drivers: Drivers,
  starts: Target[],
): string[] {
  const inModel = new Map<Lit, Lit>();
  circuit.signals.forEach(({ bits }, i) => bits.forEach((lit, k) => inModel.set(lit, model.signals[i].bits[k])));
  const last = new Map<string, string>();
  const set = (targets: Target[], frame: Frame): string[] =>
    targets.flatMap(({ name, bits, how }) => {
      const statements = RUNS.flatMap((run, lane) => {
        const target = `${run}.${name}`;
        const value = number(bits.map((lit) => (frame(inModel.get(lit) as Lit) >> lane) & 1));
        return last.get(target) === value ? [] : (last.set(target, value), assignment(target, value, how));
      });
      return statements.length > 0 ? statements.join(' ') : [];
    });

  const lines = ['#10;'];
  let cycle = 0;
  for (const frame of replay(model, witness)) {
    const clocks = set(drivers.clocks, frame);
    lines.push(`// Cycle ${cycle}`, ...clocks, ...(clocks.length > 0 ? ['#10;'] : []), ...set(drivers.inputs, frame));
    if (cycle++ === 0 && starts.length > 0) {
      const opening = circuit.otherClocks ? `repeat (${START_ROUNDS}) #10 begin` : '#10 begin';
      for (const line of [`${opening} // Start values`, ...indent(set(starts, frame)), 'end']) lines.push(line);
    }
    lines.push(frame(model.surroundings.running) ? '#10 observe; tick;' : '#10 tick;');
  }
  return [...lines, '$fatal(1, "The leak is gone: L sees the same in both runs.");'];
}

/** The bench for the first leak of a report. */
export function formatTestbench({ model, circuit: uncut }: Design, report: Report): Testbench {
  if (model.kind !== 'circuit' || !uncut?.netlist) return { lacking: 'only a Verilog design can be simulated' };
  const witnesses = findingsOf(report).map(({ witness }) => witness);
  const witness = witnesses.find((each) => each.kind === 'leak');
  if (witnesses.length === 0) return { lacking: 'there is no leak to show' };
  if (!witness) return { lacking: 'this violation is about all outcomes of random values, which two runs cannot show' };
  if (!showsLeak(model, witness))
    return { lacking: "the witness's trace does not have all the random values of its runs" };

  const { policy } = model;
  const circuit = cutCircuit(uncut, policy, (cuts) => cutSignals(uncut, cuts) as Circuit);
  const paths = new Paths([...(uncut.netlist as Blueprint).originals.values()].map(({ text }) => text));
  const boxed = new Set(uncut.inputs.filter(({ blackBox }) => blackBox).map(({ lit }) => lit));
  const ports = uncut.signals.filter(({ kind, bits }) => kind === 'input' && !boxed.has(bits[0]));
  const drivers = driversOf(circuit, new Set(ports.map(({ name }) => name)), policy.cut ?? [], paths);
  const monitors = monitorsOf(circuit, policy, paths);
  const caveats = caveatsOf(model, circuit, witness);
  const lines = [
    ...header(circuit, caveats),
    '',
    ...runModule(circuit, drivers, monitors),
    '',
    'module leak_bench;',
    ...indent([
      'reg clock = 0, leaks = 0, spare;',
      'integer cycle = 0;',
      'leak_run a (clock), b (clock);',
      ...tasks(monitors),
      'initial begin',
      ...indent(stimulus(model, circuit, witness, drivers, startsOf(circuit, model, paths))),
      'end',
    ]),
    'endmodule',
  ];
  return { text: `${lines.join('\n')}\n`, caveats };
}
