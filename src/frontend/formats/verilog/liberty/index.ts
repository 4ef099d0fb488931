// Makes a module of each cell in some Liberty files. Yosys's own reader differs from version to version in how it reads
// set and clear, and gives up on a whole library for one cell that it cannot read.
import { InputError } from '../../../../base/errors.js';
import { quote } from '../../text.js';
import type { Original } from '../elaborated.js';
import { CellFault, GateModule } from './gates.js';
import { addStateTable, addStorage, variablesOf } from './state.js';
import { parseLiberty, type Group } from './syntax.js';

export interface Cells {
  /** The RTLIL of each cell, by its name. */
  modules: Map<string, string>;
  /** Why each of the other cells has none. That matters only if the design uses it. */
  faults: Map<string, () => InputError>;
}

function addOutput(module: GateModule, name: string, { attributes }: Group): void {
  const written = ['function', 'state_function', 'internal_node'].map((key) => attributes.get(key)).find(Boolean);
  if (attributes.has('input_map')) throw new CellFault('has an "input_map"');
  if (written === undefined && attributes.get('direction') === 'output')
    throw new CellFault(`gives its pin ${quote(name)} no function`);
  if (written === undefined || written === name) return;
  const value = module.compute(written);
  const floats = attributes.get('three_state');
  const driven = floats ? module.gate('$tribuf', { A: value, EN: module.not(module.compute(floats)) }) : value;
  module.connect(module.named(name), driven);
}

function moduleOf(name: string, { groups }: Group): string {
  const module = new GateModule();
  const unread = groups.find(({ type }) => /^(bus|bundle|\w+_bank)$/.test(type));
  if (unread) throw new CellFault(`has a ${unread.type}`);
  const pins = groups.flatMap((pin) => (pin.type === 'pin' ? pin.arguments.map((each) => ({ name: each, pin })) : []));
  let ports = 0;
  for (const { name, pin } of pins) {
    const direction = pin.attributes.get('direction') ?? '';
    if (!/^(input|output|inout|internal)$/.test(direction))
      throw new CellFault(`gives its pin ${quote(name)} no direction`);
    module.wire(`\\${name}`, direction === 'internal' ? 'wire' : `wire ${direction} ${++ports}`);
  }
  const states = groups.filter(({ type }) => /^(ff|latch|statetable)$/.test(type));
  for (const variable of states.flatMap(variablesOf)) module.wire(`\\${variable}`);
  for (const group of states) (group.type === 'statetable' ? addStateTable : addStorage)(module, group);
  for (const { name, pin } of pins) if (pin.attributes.get('direction') !== 'input') addOutput(module, name, pin);
  return module.text(name);
}

/** Of two cells with one name, the later one counts. */
export function readLiberty(files: readonly Original[]): Cells {
  const cells: Cells = { modules: new Map(), faults: new Map() };
  const groups = files.flatMap(({ text, file }) => parseLiberty(text, file)).flatMap((library) => library.groups);
  for (const cell of groups.filter(({ type, arguments: [name = ''] }) => type === 'cell' && /^[!-~]+$/.test(name))) {
    const [name] = cell.arguments;
    for (const known of [cells.modules, cells.faults]) known.delete(name);
    try {
      cells.modules.set(name, moduleOf(name, cell));
    } catch (error) {
      if (!(error instanceof CellFault)) throw error;
      const message = `The cell ${quote(name)} cannot be read, as it ${error.message}. Give a Verilog module for it, or name it with --blackbox.`;
      // Finding a line takes time in a large file, and few of these errors are ever thrown.
      cells.faults.set(name, () => new InputError('unsupported', message, cell.place()));
    }
  }
  return cells;
}
