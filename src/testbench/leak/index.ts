// A Verilog bench that replays a leak on the user's own source. It uses nothing of our reading of that source but the
// names, so a simulator that runs it is an independent witness.
import { join } from 'node:path';
import type { Design } from '../../frontend/design.js';
import { cutSignals } from '../../frontend/formats/verilog/build.js';
import { projectOf } from '../../frontend/formats/verilog/project.js';
import { cutCircuit } from '../../frontend/policy/cut.js';
import type { Lit } from '../../model/circuit/aig.js';
import type { Circuit } from '../../model/circuit/circuit.js';
import { coneOf } from '../../model/circuit/cone.js';
import type { CircuitModel } from '../../model/circuit/system.js';
import { findingsOf } from '../../report/render/findings.js';
import type { LeakWitness, Report } from '../../report/report.js';
import { assignment, type Drivers, driversOf, START_ROUNDS, startTargets, type Target } from '../drivers.js';
import { namesInIcarus } from '../icarus-names.js';
import { inScratch, isInstalled } from '../programs.js';
import { sourceFilesOf } from '../sources.js';
import { type Monitors, monitorsOf } from './monitors.js';
import { type Frame, replay, showsLeak } from './replay.js';
import { comment, formatText, indent, number, Paths } from '../spelling.js';

/** A bench, with the reasons why it may show less than the verdict says, or else why there is none, as a clause. */
export type Testbench = { text: string; caveats: string[] } | { lacking: string };

const RUNS = ['a', 'b'];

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
    'The bench passes if L sees them differ, and fails if the leak is gone. Run it with one of:',
    `  $ iverilog -g2012 -s leak_bench -DSYNTHESIS${macros.join('')} DESIGN_FILES THIS_FILE && vvp a.out`,
    `  $ verilator --binary --top-module leak_bench -DSYNTHESIS${macros.join('')} DESIGN_FILES THIS_FILE && obj_dir/Vleak_bench`,
    ...caveats,
  ].map(comment);
}

function runModule({ instance }: Drivers, { declarations, updates }: Monitors): string[] {
  const remember = updates.length > 0 ? ['always @(posedge ending) begin', ...indent(updates), 'end'] : [];
  return [
    'module leak_run (input wire clock, ending);',
    ...indent([...instance, ...declarations, ...remember]),
    'endmodule',
  ];
}

/** A comparison with an `x` is not true, so an unknown bit is never a difference. */
function tasks({ seen, assumed, released, corrected }: Monitors): string[] {
  const corrections = [...corrected].map(([target, wire]) =>
    RUNS.map((run) => assignment({ ...target, name: `${run}.${target.name}` }, `${run}.${wire}`)).join(' '),
  );
  // One such input may depend on another, so there is a round for each.
  const correct = [`task correct; repeat (${corrections.length}) #10 begin`, ...indent(corrections), 'end endtask'];
  const gone = (why: string): string => `$fatal(1, "The leak is gone: in cycle %0d, ${formatText(why)}.", cycle);`;
  return [
    ...(corrections.length > 0 ? correct : []),
    'task observe; begin',
    ...indent([
      ...assumed.map(({ wire, text }) => `if (!a.${wire} || !b.${wire}) ${gone(`a run breaks "${text}"`)}`),
      ...released.map(
        ({ wire, text }) => `if (a.${wire} != b.${wire}) ${gone(`the runs release different "${text}"`)}`,
      ),
      ...seen.flatMap(({ wire, text }) => [
        `if (a.${wire} != b.${wire}) begin`,
        `  $display("In cycle %0d, L sees ${formatText(text)} as 'h%h in run a and 'h%h in run b.", cycle, a.${wire}, b.${wire});`,
        '  leaks = 1;',
        'end',
      ]),
      'if (leaks) $finish;',
    ]),
    'end endtask',
    'task tick; begin',
    ...indent(['ending = 1; #10 clock = 1; #10 clock = 0; ending = 0; #10 cycle = cycle + 1;']),
    'end endtask',
  ];
}

/**
 * The registers that matter and that the source gives no start value. As a simulator starts up, it sees edges that are
 * none and misses others, so the registers that wait for any but the clock's must be set as well.
 */
function startsOf(circuit: Circuit, { system }: CircuitModel, paths: Paths): Target[] {
  const cone = coneOf(system, [...system.lowSeen.map(({ lit }) => lit), ...system.assumptions]);
  const relevant = new Set(cone.system.latches.map(({ name }) => name));
  const withReset = new Set(circuit.signals.flatMap(({ stored = [] }) => stored));
  const unset = circuit.latches.filter(
    ({ lit, pick }) => pick !== undefined || circuit.otherClocks || withReset.has(lit),
  );
  return startTargets(circuit, new Set(unset.map(({ name }) => name).filter((name) => relevant.has(name))), paths);
}

/** Where Icarus has its own names for signals, makes `paths` spell them as macros, and gives their definitions. */
async function macrosForIcarus({ sources }: Design, circuit: Circuit, paths: Paths): Promise<Map<string, string[]>> {
  if (!sources || !isInstalled('iverilog')) return new Map();
  const project = projectOf(sources.files, sources.options);
  if (project.liberty.length > 0) return new Map();
  const renamed = await inScratch((folder) => {
    const build = { sources: sourceFilesOf([project], folder), bench: join(folder, 'probe.sv'), folder };
    return namesInIcarus(circuit, { ...build, top: 'leak_bench', oldKeywords: false });
  });
  return new Map(
    [...renamed].map(([name, other], i) => {
      const macro = `LEAK_PATH_${i}_`;
      const [theirs, ours] = [other, name].map((each) => `  \`define ${macro} ${paths.spell(each)}`);
      paths.substitutes.set(name, `\`${macro}`);
      return [macro, ['`ifdef __ICARUS__', theirs, '`else', ours, '`endif']];
    }),
  );
}

/** The block that plays both runs. Each cycle sets only what changes. */
function stimulus(
  model: CircuitModel,
  circuit: Circuit,
  witness: LeakWitness,
  drivers: Drivers,
  starts: Target[],
  corrected: ReadonlyMap<Target, string>,
): string[] {
  const inModel = new Map<Lit, Lit>();
  circuit.signals.forEach(({ bits }, i) => bits.forEach((lit, k) => inModel.set(lit, model.signals[i].bits[k])));
  const last = new Map<string, string>();
  const set = (targets: Target[], frame: Frame): string[] =>
    targets.flatMap((each) => {
      const { name, bits, how } = each;
      const statements = RUNS.flatMap((run, lane) => {
        const target = `${run}.${name}`;
        const value = number(bits.map((lit) => (frame(inModel.get(lit) as Lit) >> lane) & 1));
        return last.get(target) === value && !corrected.has(each)
          ? []
          : (last.set(target, value), assignment({ name: target, bits, how }, value));
      });
      return statements.length > 0 ? statements.join(' ') : [];
    });

  // Verilator 5.006 overlooks a later write to a word of a memory, so the start values are first set at time 0.
  const lines = [...(starts.length > 0 ? ['start;'] : []), '#10;'];
  let opening: string[] = [];
  let cycle = 0;
  for (const frame of replay(model, witness)) {
    const clocks = set(drivers.clocks, frame);
    lines.push(`// Cycle ${cycle}`, ...clocks, ...(clocks.length > 0 ? ['#10;'] : []), ...set(drivers.inputs, frame));
    if (cycle++ === 0 && starts.length > 0) {
      opening = set(starts, frame);
      lines.push(`repeat (${START_ROUNDS}) #10 start;`);
    }
    if (corrected.size > 0) lines.push('correct;');
    lines.push(frame(model.surroundings.running) ? '#10 observe; tick;' : '#10 tick;');
  }
  lines.push('$fatal(1, "The leak is gone: L sees the same in both runs.");');
  const start = starts.length > 0 ? ['task start; begin', ...indent(opening), 'end endtask'] : [];
  return [...start, 'initial begin', ...indent(lines), 'end'];
}

/** The bench for the first leak of a report. */
export async function formatTestbench(design: Design, report: Report): Promise<Testbench> {
  const { model, circuit: uncut } = design;
  if (model.kind !== 'circuit' || !uncut?.netlist) return { lacking: 'only a Verilog design can be simulated' };
  const witnesses = findingsOf(report).map(({ witness }) => witness);
  const witness = witnesses.find((each) => each.kind === 'leak');
  if (witnesses.length === 0) return { lacking: 'there is no leak to show' };
  if (!witness) return { lacking: 'this violation is about all outcomes of random values, which two runs cannot show' };
  if (!showsLeak(model, witness))
    return { lacking: "the witness's trace does not have all the random values of its runs" };

  const { policy } = model;
  const circuit = cutCircuit(uncut, policy, (cuts) => cutSignals(uncut, cuts) as Circuit);
  const paths = new Paths(uncut);
  const macros = await macrosForIcarus(design, uncut, paths);
  const drivers = driversOf(uncut, paths, circuit, policy.cut);
  const monitors = monitorsOf(circuit, policy, paths, [...drivers.clocks, ...drivers.inputs]);
  const caveats = caveatsOf(model, circuit, witness);
  const body = [
    ...runModule(drivers, monitors),
    '',
    // Icarus 11 names a design's unnamed blocks too late for the tasks of a module around it, but not for a later sibling's.
    'module leak_bench;',
    ...indent([
      'wire clock, ending;',
      'leak_run a (clock, ending), b (clock, ending);',
      'leak_script script (clock, ending);',
    ]),
    'endmodule',
    '',
    'module leak_script (output reg clock = 0, output reg ending = 0);',
    ...indent([
      'reg leaks = 0, spare;',
      'integer cycle = 0;',
      ...tasks(monitors),
      ...stimulus(model, circuit, witness, drivers, startsOf(circuit, model, paths), monitors.corrected),
    ]),
    'endmodule',
  ].join('\n');
  const used = [...macros].flatMap(([macro, definition]) => (body.includes(macro) ? definition : []));
  return { text: [...header(circuit, caveats), '', ...used, body, ''].join('\n'), caveats };
}
