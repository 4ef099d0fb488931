// Edits to the headers of modules, to black boxes and to their instances.
import { attributesStart } from '../../statements.js';
import {
  closing,
  editsAt,
  endOf,
  insert,
  isInstance,
  replace,
  unescaped,
  type Edit,
  type Token,
} from '../../tokens.js';
import { EMPTIED } from './marks.js';

export interface ModuleSettings {
  blackBoxes: readonly string[];
  /** Those of them that have no declaration, and for which one is made up. */
  undeclared: ReadonlySet<string>;
  /** Plain names for the modules that could be the top one and have escaped names, which `read_slang` does not survive. */
  plainNames: ReadonlyMap<string, string>;
  /** Gains the black boxes whose bodies are taken out. */
  emptied: Set<string>;
}

/** The positions of a module's name, of the brackets of its parameters and ports, and of the end of its header. */
interface Header {
  name: number;
  parameters?: number;
  ports?: number;
  end: number;
}

function headerOf(tokens: readonly Token[], keyword: number): Header {
  const text = (i: number): string => tokens[i]?.text ?? ';';
  const name = keyword + (/^(automatic|static)$/.test(text(keyword + 1)) ? 2 : 1);
  const header: Header = { name, end: name + 1 };
  const pass = (bracket: number): number => ((header.end = Math.max(bracket, closing(tokens, bracket)) + 1), bracket);
  while (text(header.end) === 'import') while (text(header.end++) !== ';');
  if (text(header.end) === '#') header.parameters = pass(header.end + 1);
  if (text(header.end) === '(') header.ports = pass(header.end);
  return header;
}

const within = (tokens: readonly Token[], bracket?: number): string[] =>
  bracket === undefined ? [] : tokens.slice(bracket, closing(tokens, bracket) + 1).map(({ text }) => text);

/** Many tools allow a comma after the last port or parameter. */
function dropLastComma(tokens: readonly Token[], bracket?: number): Edit[] {
  const comma = bracket === undefined ? undefined : tokens[closing(tokens, bracket) - 1];
  return comma?.text === ',' ? [replace(comma, comma, ' ')] : [];
}

/** `read_slang` makes no black box that has a type parameter. It reads such a module with no body, as any other. */
function emptyBlackBox(tokens: readonly Token[], keyword: number, header: Header, settings: ModuleSettings): Edit[] {
  const hasOwnPorts = within(tokens, header.ports).some((word) => /^(in|out)put$/.test(word));
  if (!hasOwnPorts || !within(tokens, header.parameters).includes('type')) return [];
  const name = unescaped(tokens[header.name].text);
  const marks = tokens.slice(attributesStart(tokens, keyword), keyword).filter(({ text }) => text === 'blackbox');
  const last = tokens.findIndex(({ text }, i) => i > header.end && text === 'endmodule');
  if (last < 0 || !(settings.blackBoxes.includes(name) || marks.length > 0 || last === header.end + 1)) return [];
  settings.emptied.add(name);
  return [
    ...marks.map((mark) => replace(mark, mark, EMPTIED)),
    replace(tokens[header.end], tokens[last - 1], `; wire ${EMPTIED};`),
  ];
}

/** A checker is a module whose ports are inputs unless it says otherwise. */
function checkerAsModule(tokens: readonly Token[], i: number): Edit[] {
  const lacksDirection = tokens[i + 2]?.text === '(' && !/^(input|output|\))$/.test(tokens[i + 3]?.text);
  return [replace(tokens[i], tokens[i], 'module'), ...(lacksDirection ? [insert(endOf(tokens[i + 2]), 'input ')] : [])];
}

/** For a use of a module's name, in its declaration or in an instance. */
function editName(tokens: readonly Token[], i: number, { plainNames, undeclared }: ModuleSettings): Edit[] {
  const [name, text] = [unescaped(tokens[i].text), (k: number): string => tokens[k]?.text ?? ''];
  const plain = plainNames.get(name);
  if (!plain && !undeclared.has(name)) return [];
  const isDeclaration = /^(module|automatic|static)$/.test(text(i - 1)) || text(i - 2) + text(i - 1) === 'endmodule:';
  if (!isDeclaration && !isInstance(text(i + 1), text(i + 2))) return [];
  if (plain) return [replace(tokens[i], tokens[i], plain)];
  // The declaration that is made up has no parameters.
  const last = text(i + 1) === '#' ? Math.max(i + 2, closing(tokens, i + 2)) : -1;
  return tokens[last] ? [replace(tokens[i + 1], tokens[last], ' ')] : [];
}

export function editModules(tokens: readonly Token[], settings: ModuleSettings): Edit[] {
  const names = [...settings.plainNames.keys(), ...settings.undeclared].flatMap((name) => [name, `\\${name}`]);
  return editsAt(tokens, ['checker', 'endchecker', 'module', ...names].join(' '), (i) => {
    const token = tokens[i];
    if (token.text === 'checker') return checkerAsModule(tokens, i);
    if (token.text === 'endchecker') return replace(token, token, 'endmodule');
    if (token.text !== 'module') return editName(tokens, i, settings);
    const header = headerOf(tokens, i);
    return [
      ...[header.parameters, header.ports].flatMap((bracket) => dropLastComma(tokens, bracket)),
      ...emptyBlackBox(tokens, i, header, settings),
    ];
  });
}
