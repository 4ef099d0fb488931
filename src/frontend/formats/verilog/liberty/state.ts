// The state of a Liberty cell: its `ff` and `latch` groups, and its `statetable`.
import { range } from '../../../../base/lists.js';
import { STARTS_AS } from '../netlist/rtlil.js';
import { CellFault, HIGH, LOW, UNKNOWN, type GateModule, type Net } from './gates.js';
import type { Group } from './syntax.js';

const VALUES: Partial<Record<string, Net>> = { L: LOW, H: HIGH, X: UNKNOWN };
const INVERSES: Partial<Record<string, Net>> = { L: HIGH, H: LOW, X: UNKNOWN };
const MOST_TABLE_INPUTS = 10;

/** The names of the variables that a group declares. */
export const variablesOf = ({ type, arguments: list }: Group): string[] =>
  type === 'statetable' ? (list[1]?.match(/\S+/g) ?? []) : list;

/**
 * A flip-flop or latch has two variables, such as `IQ` and `IQN`. While it is both cleared and preset they can be equal,
 * and they stay so. So each has its own storage, which for the second holds its inverse and starts as the first does.
 */
export function addStorage(module: GateModule, { type, arguments: [first, second], attributes }: Group): void {
  const isFlipFlop = type === 'ff';
  const [control, data] = isFlipFlop ? ['clocked_on', 'next_state'] : ['enable', 'data_in'];
  for (const name of attributes.keys()) if (name.endsWith('_also')) throw new CellFault(`has "${name}"`);
  const written = [...attributes].filter(([name]) => [control, data, 'clear', 'preset'].includes(name));
  const nets = new Map(written.map(([name, text]) => [name, module.compute(text)]));
  if (first === undefined || nets.has(control) !== nets.has(data))
    throw new CellFault(`has a ${type} that is not complete`);
  const [clear, preset] = [nets.get('clear'), nets.get('preset')];

  const store = (output: Net, rule: string, values: typeof VALUES): void => {
    // Where the library does not say what both at once do, clearing wins.
    const ifBoth = attributes.has(rule) && clear && preset ? values[attributes.get(rule) as string] : LOW;
    if (!ifBoth) throw new CellFault(`has a "${rule}" that is none of L, H and X`);
    const ports = { D: nets.get(data) ?? LOW, [isFlipFlop ? 'C' : 'E']: nets.get(control) ?? LOW, Q: output };
    const kind = isFlipFlop ? '$_DFF' : '$_DLATCH';
    if (clear && preset) {
      const yields = (): Net => module.not(module.gate('$_AND_', { A: preset, B: ifBoth }));
      const reset = ifBoth === LOW ? clear : module.gate('$_AND_', { A: clear, B: yields() });
      module.cell(`${kind}SR_PPP_`, { ...ports, R: reset, S: preset });
    } else if (clear || preset) module.cell(`${kind}_PP${clear ? 0 : 1}_`, { ...ports, R: (clear ?? preset) as Net });
    else module.cell(`${kind}_P_`, ports);
  };

  store(module.named(first), 'clear_preset_var1', VALUES);
  if (second === undefined) return;
  const inverse = module.wire(`$not_${second}`, `attribute \\${STARTS_AS} ${JSON.stringify(first)}\nwire`);
  module.cell('$_NOT_', { A: inverse, Y: module.named(second) });
  store(inverse, 'clear_preset_var2', INVERSES);
}

/** The function with these values, as multiplexers over the inputs. Where a value is undefined, any will do. */
function lookUpIn(module: GateModule, inputs: readonly Net[], values: readonly (Net | undefined)[]): Net | undefined {
  if (inputs.length === 0) return values[0];
  const [low, high] = [values.slice(0, values.length / 2), values.slice(values.length / 2)];
  const rest = inputs.slice(1);
  if (low.every((value, i) => value === high[i] || !value || !high[i]))
    return lookUpIn(
      module,
      rest,
      low.map((value, i) => value ?? high[i]),
    );
  const [A = LOW, B = LOW] = [low, high].map((half) => lookUpIn(module, rest, half));
  return module.gate('$_MUX_', { A, B, S: inputs[0] });
}

/**
 * Each row of a table is `inputs : current values : next values`, and the first that matches counts. A table of levels
 * is one latch for each variable, as in a clock gate. One that has edges, or reads its own state, is not read.
 */
export function addStateTable(module: GateModule, group: Group): void {
  const inputs = (group.arguments[0]?.match(/\S+/g) ?? []).map((name) => module.named(name));
  const variables = variablesOf(group);
  const rows = (group.attributes.get('table') ?? '')
    .split(',')
    .map((row) => row.split(':').map((part) => part.match(/\S+/g) ?? []))
    // A row with `L/H` or `H/L` stands for two.
    .flatMap((row) =>
      [0, 1].map((side) => row.map((part) => part.map((entry) => entry.split('/').at(-side) as string))),
    );
  const fits = (entries: string[] | undefined, count: number, allowed: RegExp): boolean =>
    entries?.length === count && entries.every((entry) => allowed.test(entry));
  const isOfLevels = ([given, current, next]: string[][]): boolean =>
    fits(given, inputs.length, /^[LH-]$/) &&
    fits(current, variables.length, /^-$/) &&
    fits(next, variables.length, /^[LHXN-]$/);
  if (inputs.length > MOST_TABLE_INPUTS || !rows.every(isOfLevels))
    throw new CellFault('has a state table that is more than the levels of a few inputs');

  variables.forEach((variable, column) => {
    const outcomes = range(2 ** inputs.length).map((minterm) => {
      const levels = inputs.map((_, i) => ((minterm >> (inputs.length - 1 - i)) & 1 ? 'H' : 'L'));
      const matches = ([given, , next]: string[][]): boolean =>
        next[column] !== '-' && given.every((entry, i) => entry === '-' || entry === levels[i]);
      return VALUES[rows.find(matches)?.[2][column] ?? 'X'];
    });
    const enable =
      lookUpIn(
        module,
        inputs,
        outcomes.map((value) => (value ? HIGH : LOW)),
      ) ?? LOW;
    module.cell('$_DLATCH_P_', { E: enable, D: lookUpIn(module, inputs, outcomes) ?? LOW, Q: module.named(variable) });
  });
}
