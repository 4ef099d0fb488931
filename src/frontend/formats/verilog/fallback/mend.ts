// Adds to the netlist of `read_verilog` what its syntax tree knows, and refuses what it has lost.
import { withoutIndex } from '../../../../model/circuit/signal.js';
import { InputError } from '../../../../base/errors.js';
import { quote } from '../../text.js';
import { REMEMBERS, type Elaborated, type Locate } from '../elaborated.js';
import { unquote } from '../netlist/rtlil-parser.js';
import { branchesIn, filterBits, isInterface, sourceName, wireOf, X, ZERO } from '../netlist/rtlil.js';
import type { Bits, Branch, Design, Module, Named, Wire } from '../netlist/rtlil.js';
import { CLAIMS_FULL } from './edits.js';
import { indicesOf } from './indices.js';

const srcOf = ({ attributes }: Named): string => unquote(attributes.get('src') ?? '');

/**
 * Yosys takes a name within another module for a new wire that nothing drives, which would cut the flow through it.
 * Such a wire has a dot and no declaration. So have the members of an interface, but those are joined.
 */
function isHierarchical(design: Design, module: Module, { name, port, declaration }: Wire): boolean {
  if (declaration || port || name[0] !== '\\' || !name.includes('.') || name.includes('$func$')) return false;
  return !module.cells.some((cell) => name.startsWith(`${cell.name}.`) && isInterface(design.get(cell.type)));
}

/**
 * Yosys works out a port's connection at its own width and then pads it, where the language widens it first. A
 * constant may have zeros at the top in any case, but hardly if it is negated.
 */
function looksPadded(bits: Bits, operators: readonly string[]): boolean {
  const [top, next] = [bits.at(-1), bits.at(-2)];
  if (bits.some((bit) => bit >= 0)) return top === ZERO || top === next;
  return top === ZERO && bits.length > 1 && operators.some((kind) => kind === 'NEG' || kind === 'BIT_NOT');
}

/** The default that Yosys adds to a case keeps the earlier values. It becomes what comes before the case. */
function restoreClaims({ assignments, switches }: Branch): void {
  for (const choice of switches.filter(({ attributes }) => attributes.has(CLAIMS_FULL))) {
    if (choice.branches.at(-1)?.patterns.length === 0)
      assignments.push(...(choice.branches.pop() as Branch).assignments);
    choice.attributes = new Map([...choice.attributes, ['full_case', '1']]);
  }
}

/** Old versions give the condition of an assumption an `x` on the paths that do not reach it. */
function dropUnreachedConditions(module: Module, branch: Branch): void {
  branch.assignments = branch.assignments.map((each) =>
    each.value.includes(X) ? filterBits(each, (net) => !/\$formal\$.*_CHECK/.test(wireOf(module, net).name)) : each,
  );
}

export function mendFallback(design: Design, { declarations, hidingZ, automatic }: Elaborated, locate: Locate): void {
  for (const module of design.values()) {
    for (const named of [...module.wireList, ...module.memories]) {
      const [, routine] = /([\w$]+?)\$func\$/.exec(named.name) ?? [];
      if (named.name[0] !== '\\') continue;
      if (routine === undefined) named.declaration = declarations.get(srcOf(named));
      else if (named.attributes.has('nosync') && !automatic?.includes(routine))
        named.declaration = { unreadable: REMEMBERS };
      else named.declaration = {};
    }
    for (const wire of module.wireList) {
      const name = wire.name.slice(1);
      const refuse = (message: string, about = wire): never => {
        throw new InputError('unsupported', message, locate(srcOf(about)));
      };
      if (isHierarchical(design, module, wire))
        refuse(`read_verilog cannot follow the hierarchical name ${quote(name)}.`);
      // When Yosys splits an array into registers, it makes one for each index from 0, and none below.
      const [, indexed] = /\$mem2reg_(?:rd|wr)\$\\(.+?)\$/.exec(wire.name) ?? [];
      const word = wire.declaration?.firstIndex === 'negative' ? wire : module.wires.get(`\\${indexed}[0]`);
      if (word?.declaration?.firstIndex) {
        const array = withoutIndex(word.name.slice(1));
        refuse(`read_verilog may misread ${quote(array)}, whose indices do not start at 0.`, word);
      }
    }
    for (const cell of module.cells) {
      const { operators } = declarations.get(srcOf(cell)) ?? {};
      for (const [name, bits] of operators?.size ? cell.ports : []) {
        const position = design.get(cell.type)?.wires.get(`\\${name}`)?.port?.position;
        const used = operators?.get(name) ?? operators?.get(position ?? 0);
        if (!used || !looksPadded(bits, used)) continue;
        const message = `read_verilog may misread the expression for the port ${quote(name)}, which is wider.`;
        throw new InputError('unsupported', message, locate(srcOf(cell)));
      }
    }
    for (const branch of module.processes.flatMap(({ body }) => branchesIn(body))) {
      restoreClaims(branch);
      dropUnreachedConditions(module, branch);
    }
    const triggers = module.processes.flatMap((process) =>
      process.triggers.filter(({ kind }) => kind.endsWith('edge')),
    );
    module.clocked = new Set(triggers.flatMap(({ updates }) => updates.flatMap(({ target }) => target)));
    module.indices = indicesOf(module);
    module.hidesZ = hidingZ?.includes(sourceName(module));
  }
}
