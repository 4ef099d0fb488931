// A run that fails still prints slang's tree, and that may show how to edit the source so that the next one succeeds.
import { InputError } from '../../../../base/errors.js';
import { lookUp } from '../../../../base/lists.js';
import { quote } from '../../text.js';
import type { Project } from '../project.js';
import { NEW_KEYWORDS } from './preprocessor/keywords.js';
import type { Attempt, Sources } from './sources.js';
import { repeatedNames } from './survey/combinations.js';
import { Symbols } from './symbols.js';
import { child, findAll, listIn, nameIn, type SlangNode } from './tree.js';

/** The variables that the items of each `inside` read. */
function varyingItems(tree: SlangNode): string[] {
  const items = findAll(tree, ({ kind }) => kind === 'Inside')
    .flatMap((node) => listIn(node, 'rangeList'))
    .filter(({ kind }) => kind !== 'ValueRange');
  const isVariable = ({ symbol, constant }: SlangNode): boolean => symbol !== undefined && constant === undefined;
  return items.flatMap((item) => findAll(item, isVariable)).map(({ symbol }) => nameIn(String(symbol)));
}

/** For each module that is named as a black box and not declared, the greatest width that each port is connected to. */
function undeclaredPorts({ options, workspace }: Project, sources: Sources, tree: SlangNode): Attempt['undeclared'] {
  const modules = new Map<string, Map<string, number>>();
  const declared = new Set(sources.modules().all);
  const wanted = new Set(options.blackBoxes?.filter((name) => !declared.has(name)));
  const symbols = new Symbols(tree, sources.places);
  for (const instance of findAll(tree, ({ definitionName }) => wanted.has(String(definitionName)))) {
    const name = String(instance.definitionName);
    const widths = lookUp(modules, name, () => new Map<string, number>());
    listIn(instance, 'ports').forEach((port, position) => {
      const { width = 1 } = symbols.shapeOf((child(port, 'expr') ?? port).type ?? '') ?? {};
      const key = port.name || `port${position}`;
      widths.set(key, Math.max(width, widths.get(key) ?? 1));
    });
    if (!sources.hasWildcardPorts(name)) continue;
    const message = `The black box ${quote(name)} is connected with ".*", and so needs a declaration of its ports.`;
    throw new InputError('unsupported', message, workspace.find(name));
  }
  return modules;
}

/** The next way to try after an error, if there is one that may get past it. */
export function nextAttempt(
  project: Project,
  sources: Sources,
  attempt: Attempt,
  error: InputError,
  tree?: SlangNode,
): Attempt | undefined {
  // Many .v files hold SystemVerilog, but others use its keywords as names.
  const words = error.excerpt?.replace(/\/\/.*/, '').match(/\w+/g) ?? [];
  const mayBeOld = !/\.svh?$/i.test(error.file ?? '') && words.some((word) => NEW_KEYWORDS.has(word));
  if (tree) {
    const next: Attempt = {
      ...attempt,
      varyingItems: new Set([...attempt.varyingItems, ...varyingItems(tree)]),
      repeatedWires: new Set([
        ...attempt.repeatedWires,
        ...findAll(tree, ({ members }) => Boolean(members)).flatMap(repeatedNames),
      ]),
      undeclared: new Map([...attempt.undeclared, ...undeclaredPorts(project, sources, tree)]),
    };
    const kinds = ['varyingItems', 'repeatedWires', 'undeclared'] as const;
    if (kinds.some((kind) => next[kind].size > attempt[kind].size)) return next;
  }
  return mayBeOld && !attempt.oldKeywords && error.code !== 'unsupported'
    ? { ...attempt, oldKeywords: true }
    : undefined;
}
