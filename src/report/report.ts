import type { Property } from '../model/model.js';
import type { Value } from '../model/circuit/signal.js';

/** An action or observation: a label of a JSON machine, or values by signal name. */
export type Valuation = string | Record<string, Value>;

/** The outcome of a check: the object that `--json` prints. */
export interface Report {
  /** One for each property asked for, in the order ndi, nds, res. */
  results: Result[];
  /** With `separately`: the results for each bit that L observes. Each of those above is the worst among them. */
  bits?: { name: string; results: Result[] }[];
  /** For a circuit of which some property holds. */
  basis?: Basis;
  warnings: string[];
  stats: Stats;
}

/** What a pass rests on. Patterns and defaults are worked out, and each entry is text, such as `test_mode = 0`. */
export interface Basis {
  /** The policy's expressions, and the source's own, such as `assume at core.v:12`. */
  assumptions: string[];
  releases: string[];
  ties: string[];
  drives: string[];
  holds: string[];
  cuts: string[];
  /** The instances. */
  blackBoxes: string[];
  /** The registers whose missing start values were taken as zero, if those outlast the reset and can reach L. */
  zeroStarts: string[];
  /** Where each `x` that was taken as zero comes from. */
  zeroUnknowns: string[];
  /** Which of the design's `registers` the secrets changed in random runs of so many `cycles`, the earliest first. */
  reach?: { cycles: number; registers: number; reached: { register: string; cycle: number }[] };
  /** The searches for reasons to doubt the pass that ran out of time, by what they look for. */
  unfinished: string[];
}

export interface Result {
  property: Property;
  verdict: 'holds' | 'violated' | 'unknown';
  /** How the verdict was reached, for people to read. */
  method?: string;
  /** The property whose verdict implies this one, if it was inferred. */
  inferredFrom?: Property;
  /** For a violation. RES has a {@link SplitWitness}, unless it fails because NDI or NDS does. */
  witness?: Witness;
  /** A sentence on why the property holds for a reason that may not be the intended one. */
  vacuous?: string;
  /** Set if it holds thanks to random inputs, and PNI, which asks about their odds, was not checked. */
  restsOnChance?: true;
  /** Where RES holds on a JSON machine: the classes of the largest unwinding, as state names. */
  unwinding?: string[][];
  /** Why the verdict is unknown. */
  reason?: LimitReason;
  /** Where that is no limit that the user set, such as a method's own bound: what it was, as a clause. */
  cause?: string;
  /** For an unknown verdict: the arithmetic, memories and idle units that may be the cause. */
  stuckOn?: string[];
  /** For a policy with probes: what the verdict is about. Without `cycles`, that is all time. */
  probing?: { order: number; glitches: boolean; transitions: boolean; wires: number; cycles?: number };
  /** For an unknown verdict: the wires on which probes are neither proved safe nor found to leak. */
  openProbes?: string[];
  /** For an unknown verdict: there is no leak at this time or before. */
  noLeakUpTo?: number;
  /** For an unknown verdict: what to try, with a line break between paragraphs. */
  advice?: string;
}

export type LimitReason = 'timeout' | 'memory' | 'aborted';

export type Witness = LeakWitness | SplitWitness | BiasWitness;

/** A view that L can have, and a way for H to rule it out. */
export interface LeakWitness {
  kind: 'leak';
  /** When L makes the view's last observation: a number of steps for a JSON machine, else a cycle counted from 0. */
  time: number;
  /** False if an earlier violation was not ruled out. */
  shortest: boolean;
  /**
   * There is an observation for each time from 0 to `time`. A JSON machine has an action between each two; a circuit
   * has one in each cycle, and `initial` if L picks start values.
   */
  lowView: { initial?: Valuation; actions: Valuation[]; observations: Valuation[] };
  /** The start values that H picks in order to rule the view out. */
  highInitial?: Valuation;
  /** The actions that rule the view out, if they do not depend on what H sees. */
  highActions?: Valuation[];
  /** For NDS: the strategy that rules the view out. */
  strategy?: Strategy;
  trace: Trace;
  /** For a deterministic circuit: the signals through which the difference flows, from H's to the one that L sees. */
  chain?: { signal: string; time: number }[];
  /** The assumptions that this leak needs an input to break during the reset, when they do not apply. */
  brokenDuringReset?: string[];
}

/** A reachable state where L can tell two H actions apart, at once or by what can happen later. */
export interface SplitWitness {
  kind: 'split';
  /** When H acts; -1 for a circuit's set-up step. */
  time: number;
  /** False if no shorter path to such a state was looked for. */
  shortest: boolean;
  state: Valuation;
  lowAction: Valuation;
  highActions: [Valuation, Valuation];
  /** For a JSON machine: the states that each of the two actions can lead to. */
  successors?: [string[], string[]];
  trace: Trace;
}

/** Something that L can see, and two plans of H under which it has different probabilities. */
export interface BiasWitness {
  kind: 'bias';
  /** The cycle of L's last observation. */
  time: number;
  /** False if an earlier violation was not ruled out. */
  shortest: boolean;
  /** The start values that L picks, if any, and its action in each cycle. They are the same under both plans. */
  lowInitial?: Valuation;
  lowActions: Valuation[];
  /** L sees all of these, and anything at all besides. */
  event: Sighting[];
  plans: [HighPlan, HighPlan];
  /** The event's, under each plan: exact fractions such as "3/8". The first is the larger. */
  probabilities: [string, string];
  /** For an event of few bits: each combination of values of its signals, with its two probabilities. */
  distribution?: { values: Value[]; probabilities: [string, string] }[];
  /** A run under each plan, with the same random values. */
  trace: Trace;
  /** Whether those values are known to show L the event in the first run and not in the second. */
  runsTell: boolean;
  /** For a policy with probes: those that show the event. `sees` names the signals that each shows, through any glitches. */
  probes?: (WireInCycle & { sees: string[] })[];
  /** The last probes of other leaks that were found on the way. There may be more. */
  otherLeaks?: WireInCycle[];
}

/** A result of an operator that the design gives no name is called after what it helps to compute: `(xor in sum[3])`. */
export interface WireInCycle {
  wire: string;
  cycle: number;
  /** The path of the instance that has the wire. It is empty for the top module. */
  instance: string;
  file?: string;
  line?: number;
}

/** The value that L sees a signal, or a slice of one, have in a cycle. */
export interface Sighting {
  time: number;
  signal: string;
  value: Value;
}

/** What H does: the start values that it picks, if any, and either an action for each cycle or a strategy. */
export interface HighPlan {
  initial?: Valuation;
  actions?: Valuation[];
  strategy?: Strategy;
}

export type Strategy = RuleStrategy | ExpressionStrategy;

/**
 * H starts at rule 0, acts, and goes on by what it then sees; an entry without `sees` is for any observation. After one
 * that no entry lists, the view is already ruled out. The rule for time -1 picks a circuit's start values.
 */
export interface RuleStrategy {
  kind: 'rules';
  rules: { time: number; action: Valuation; next: { sees?: Valuation; rule: number }[] }[];
}

/** Each of H's inputs as an expression over what H has seen, in which `key[3]@1` is a bit as it stood in cycle 1. */
export interface ExpressionStrategy {
  kind: 'expressions';
  /** Expressions use Verilog's operators. */
  steps: { time: number; action: Record<string, string> }[];
  /** Subexpressions that have a name, such as `$1`. Each uses only earlier ones. */
  where?: Record<string, string>;
}

/** The signals that matter to a witness, with a value for each time from 0. */
export interface Trace {
  signals: TraceSignal[];
}

/** `high-initial` and `low-initial` are registers whose start value the agent picks. */
export type TraceRole =
  | 'high-initial'
  | 'high-input'
  | 'low-initial'
  | 'low-input'
  | 'random'
  | 'state'
  | 'high-observes'
  | 'low-observes'
  | 'reset'
  | 'released';

export interface TraceSignal {
  name: string;
  role: TraceRole;
  /** For a `state` that is the policy's and no register: a condition of `when`, or an input under `drive`. */
  kind?: 'condition' | 'driven';
  /** The number of bits, for a word or a boolean. */
  width?: number;
  /** For a Verilog enumeration: its constants, by their unsigned value in decimal. */
  labels?: Record<string, string>;
  /** In a run that shows the view, or reaches the state. Null where there is none: after the last action, or out of its role. */
  values: (Value | null)[];
  /** In a run where H rules the view out, or takes the other action. Absent if it is the same throughout. */
  otherValues?: (Value | null)[];
}

export interface Stats {
  /** The wall-clock time of the check, without reading the model. */
  seconds: number;
  /** Where the time went. Methods may have run side by side. */
  methods: MethodStats[];
}

export interface MethodStats {
  method: string;
  seconds: number;
  outcome: 'answered' | 'inconclusive' | 'stopped' | 'memory';
  depth?: number;
  /** The most BDD nodes, or stored sets, held at once. */
  nodes?: number;
}

/** A snapshot of a running check. */
export interface Progress {
  method: string;
  depth: number;
  nodes: number;
  /** In MiB, over all of the check's workers. */
  memory: number;
  seconds: number;
}

/** What `info` reports. A field that a limit kept from being computed is null. */
export interface Info {
  /** Exact, in decimal. */
  reachableStates: string | null;
  /** Breadth-first layers, the initial one included. */
  layers: number | null;
  signals: { name: string; kind: string; width: number; type: string }[];
  /** These three are there for a JSON machine, or a circuit with a policy. */
  deterministic?: boolean | null;
  inputEnabled?: boolean | null;
  scheduled?: boolean | null;
}

export interface Certification {
  /** Whether every verdict in the certificate is proved for this machine. */
  valid: boolean;
  /** For each verdict in the certificate: whether it is proved, and if not, why. */
  results: { property: Property; verdict: Result['verdict']; valid: boolean; reason?: string }[];
  /** Set if a limit stopped the checker. The certificate is then neither accepted nor refuted. */
  reason?: LimitReason;
  cause?: string;
}
