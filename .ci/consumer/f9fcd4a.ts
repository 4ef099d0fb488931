// A strict program that was written against the release f9fcd4a. It must compile and run with every later one, so never
// change it. It uses every export, and treats each union that it reads as complete.
import {
  type AutomatonOptions,
  type BiasWitness,
  type Certificate,
  type Certification,
  certify,
  check,
  type CheckOptions,
  CircuitBuilder,
  type ErrorCode,
  type Format,
  generateAutomaton,
  generatePeek,
  generateRing,
  InputError,
  type LeakWitness,
  type Limits,
  load,
  type LoadOptions,
  type Machine,
  type MachineDescription,
  type Operand,
  parse,
  type ParseOptions,
  type PeekOptions,
  type Policy,
  type Progress,
  type Property,
  type Register,
  type Report,
  type Result,
  type RingOptions,
  type SignalInfo,
  type SplitWitness,
  withPolicy,
  type Witness,
  type Word,
} from 'nondeduce';

type Value = string | number | boolean;
type Valuation = string | Record<string, Value>;
type Verdict = 'holds' | 'violated' | 'unknown';
type Reason = 'timeout' | 'memory' | 'aborted';
type Named = 'ndi' | 'nds' | 'res' | 'pni';
type Owner = 'low' | 'high' | 'random';
type Entry = string | { signal: string; when: string };

/** Compiles only while all that is read fits `T`. */
const reads = <T>(...values: (T | undefined)[]): number => values.length;

function readTrace({ signals }: Witness['trace']): void {
  type Role = `${'high' | 'low'}-${'initial' | 'input' | 'observes'}` | 'random' | 'state' | 'reset' | 'released';
  for (const { name, role, width, labels, values, otherValues } of signals) {
    reads<[string, Role]>([name, role]);
    reads<number>(width);
    reads<Record<string, string>>(labels);
    reads<(Value | null)[]>(values, otherValues);
  }
}

function readStrategy(strategy: LeakWitness['strategy']): void {
  if (strategy?.kind === 'rules')
    reads<{ time: number; action: Valuation; next: { sees?: Valuation; rule: number }[] }[]>(strategy.rules);
  else if (strategy) {
    reads<{ time: number; action: Record<string, string> }[]>(strategy.steps);
    reads<Record<string, string>>(strategy.where);
  }
}

function readLeak({ lowView, highInitial, highActions, strategy, chain }: LeakWitness): void {
  reads<Valuation>(lowView.initial, highInitial);
  reads<Valuation[]>(lowView.actions, lowView.observations, highActions);
  reads<{ signal: string; time: number }[]>(chain);
  readStrategy(strategy);
}

function readSplit({ state, lowAction, highActions, successors }: SplitWitness): void {
  reads<Valuation>(state, lowAction, ...highActions);
  reads<[string[], string[]]>(successors);
}

function readBias(bias: BiasWitness): void {
  reads<Valuation>(bias.lowInitial, ...bias.lowActions, ...bias.plans.map(({ initial }) => initial));
  reads<{ time: number; signal: string; value: Value }[]>(bias.event);
  reads<[string, string]>(bias.probabilities, bias.distribution?.[0]?.probabilities);
  reads<boolean>(bias.runsTell);
  readStrategy(bias.plans[0].strategy);
}

function readResult(result: Result): void {
  const { witness } = result;
  reads<Named>(result.property, result.inferredFrom);
  reads<Verdict>(result.verdict);
  reads<Reason>(result.reason);
  reads<string>(result.method, result.vacuous, result.cause, result.advice, ...(result.stuckOn ?? []));
  reads<number>(result.noLeakUpTo, witness?.time);
  reads<boolean>(result.restsOnChance, witness?.shortest);
  reads<string[][]>(result.unwinding);
  if (!witness) return;
  readTrace(witness.trace);
  if (witness.kind === 'leak') readLeak(witness);
  else if (witness.kind === 'split') readSplit(witness);
  else readBias(witness);
}

function verdictsOf({ results, bits = [], warnings, stats }: Report): string {
  [...results, ...bits.flatMap((bit) => bit.results)].forEach(readResult);
  reads<string[]>(warnings);
  reads<{ method: string; seconds: number; outcome: 'answered' | 'inconclusive' | 'stopped' | 'memory' }[]>(
    stats.methods,
  );
  return results.map(({ verdict }) => verdict).join();
}

function readPolicy({ high, low, ...rest }: Policy): void {
  reads<readonly Entry[]>(high?.inputs, high?.observes, low?.observes);
  reads<readonly string[]>(high?.initial, low?.inputs, low?.initial, rest.random, rest.assume, rest.release, rest.cut);
  reads<readonly (readonly string[])[]>(high?.shares);
  reads<Readonly<Record<string, Value>>>(rest.tie, rest.reset);
  reads<Readonly<Record<string, string>>>(rest.define);
  reads<Owner>(rest.otherInputs);
  reads<Owner | 'zero'>(rest.otherInitial, rest.undefined);
  reads<number>(rest.resetCycles);
}

function readMachine({ name, format, signals, warnings }: Machine): void {
  reads<'json' | 'aiger' | 'smv' | 'verilog' | 'code'>(format);
  reads<string>(name, ...warnings);
  for (const signal of signals satisfies readonly SignalInfo[])
    reads<{ name: string; kind: 'input' | 'output' | 'register' | 'wire' | 'free'; width: number; type: string }>(
      signal,
    );
}

function expect(what: string, actual: unknown, wanted: unknown): void {
  if (actual !== wanted) throw new Error(`${what}: ${actual}, not ${wanted}`);
}

const properties: Property[] = ['ndi', 'nds', 'res', 'pni'];
const limits: Limits = { timeout: 60, memory: 1024, signal: new AbortController().signal };
const onProgress = ({ method, depth, nodes, memory, seconds }: Progress): unknown =>
  reads<[string, ...number[]]>([method, depth, nodes, memory, seconds]);
const options: CheckOptions = { ...limits, properties, engine: 'auto', shortcuts: true, certificate: true, onProgress };
reads<'auto' | 'symbolic' | 'explicit'>(options.engine);

// A policy read from a file keeps the file's header.
const policy = { version: 1, high: { inputs: ['secret'] }, random: ['pad'], low: { observes: ['sent'] } };
readPolicy(policy);

const builder = new CircuitBuilder('masking');
const [secret, pad]: [Word, Operand] = [builder.input('secret', 2), builder.input('pad', 2)];
const sent: Register = builder.register('sent', 2, 0);
sent.next(secret.xor(pad));
builder.output('carry', secret.add(pad).lt(pad));
const masked = builder.build(policy);
readMachine(masked);
const report = await check(masked, options);
expect('a pad', verdictsOf(report), 'holds,holds,holds,holds');

const certificate: Certificate = JSON.parse(JSON.stringify(report.certificate));
const certification: Certification = await certify(masked, certificate, limits);
reads<{ property: Named; verdict: Verdict; valid: boolean; reason?: string }[]>(certification.results);
reads<Reason>(certification.reason);
expect('its certificate', certification.valid, true);

const carried = await withPolicy(masked, { ...policy, low: { observes: [{ signal: 'sent', when: 'carry' }] } });
expect('a carry', verdictsOf(await check(carried, { properties: ['pni'], separately: true })), 'violated');

const sizes: [AutomatonOptions, PeekOptions, RingOptions] = [{ states: 3, seed: 1 }, { plates: 2 }, { states: 5 }];
const tables: MachineDescription[] = [generateAutomaton(sizes[0]), generatePeek(sizes[1]), generateRing(sizes[2])];
const parsing: ParseOptions = { format: 'json' satisfies Format, file: 'table.json' };
for (const table of tables) verdictsOf(await check(await parse(table, parsing)));

const loading: LoadOptions = {
  ...{ top: 'core', parameters: { W: 8 }, includeDirs: [], defines: { A: '1' }, fileLists: [] },
  ...{ blackBoxes: [], clocks: [], frontend: 'slang', ignoreConstraints: false, policy },
};
const error: unknown = await load('missing.v', loading).catch((thrown: unknown) => thrown);
const CODES: Record<ErrorCode, boolean> = {
  ...{ usage: false, io: true, syntax: false, model: false, unsupported: false },
  ...{ limit: false, policy: false, deadlock: false, certificate: false },
};
expect('a missing file', error instanceof InputError && CODES[error.code] && error.file, 'missing.v');
