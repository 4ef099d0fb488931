import { InputError, type Place } from '../../base/errors.js';

/** The largest inputs that the readers take. docs/limits.md lists them for users. */
export const LIMITS = {
  /** Bytes in one file. */
  fileBytes: 2 ** 27,
  /** Levels of brackets in JSON. */
  jsonNesting: 64,
  /** Values in one JSON document. */
  jsonValues: 8_000_000,
  /** Characters in one expression of a policy. */
  expressionCharacters: 2 ** 18,
  /** Reachable states times H actions times L actions, and the steps between them, in a JSON machine. */
  tableEntries: 2 ** 26,
  /** Nodes in a circuit's and-inverter graph. */
  gates: 2 ** 24,
  /** Input bits, latches or output bits of a circuit, each. */
  signals: 2 ** 20,
  /** Bytes in the netlist or the syntax tree that Yosys writes. */
  netlistBytes: 2 ** 29 - 2 ** 20,
  /** Characters in a Verilog design with its includes and macros expanded. */
  expandedBytes: 2 ** 28,
  /** Bits in one Verilog wire or constant. */
  wireBits: 2 ** 20,
  /** Verilog modules within modules, branches within branches, or macros and includes within each other. */
  verilogNesting: 1000,
  /** Module instances in a Verilog design. */
  instances: 2 ** 18,
} as const;

/** Refuses a count past its limit. `what` is a plural noun, such as "latches". */
export function checkLimit(count: number, limit: number, what: string, place?: Place): void {
  if (count <= limit) return;
  const [found, allowed] = [count, limit].map((number) => number.toLocaleString('en-US'));
  throw new InputError('limit', `Too many ${what}: ${found}, and the limit is ${allowed}.`, place);
}

export const checkGates = (count: number): void => checkLimit(count, LIMITS.gates, 'gates');
