// The language numbers unnamed generate blocks in one way, and Icarus 11 in another. So Icarus is asked for its names.
import { readFileSync, writeFileSync } from 'node:fs';
import { lookUp } from '../base/lists.js';
import type { Circuit } from '../model/circuit/circuit.js';
import { driversOf } from './drivers.js';
import { execute } from './programs.js';
import { type Build, compiledByIcarus, ICARUS } from './simulators.js';
import { DUT, Paths } from './spelling.js';

const UNNAMED_BLOCK = /(?<=^|\.)genblk\d+(\.|(?=\[))/g;

export const isInUnnamedBlock = (name: string): boolean => name.search(UNNAMED_BLOCK) >= 0;

/** The path of each variable, net and array in a file for vvp. */
function namesIn(compiled: string): string[] {
  const prefixes = new Map<string, string>();
  const names = new Set<string>();
  let prefix = '';
  for (const line of compiled.split('\n')) {
    const [, label, scope, parent] = /^(S_\w+) \.scope [^"]*"([^"]*)".*?(?:, (S_\w+))?;$/.exec(line) ?? [];
    if (label) prefixes.set(label, (prefix = `${prefixes.get(parent) ?? ''}${scope}.`));
    const [, name] = /^\w+ \.(?:var|net|array)\S* "([^"]*)"/.exec(line) ?? [];
    if (name) names.add(prefix + name);
  }
  return [...names];
}

/** Groups the names that differ only in their unnamed blocks, each group in the order of the source. */
function groupsOf(names: Iterable<string>): Map<string, string[]> {
  const groups = new Map<string, string[]>();
  for (const name of names) lookUp(groups, name.replace(UNNAMED_BLOCK, ''), () => []).push(name);
  for (const group of groups.values()) group.sort(new Intl.Collator('en', { numeric: true }).compare);
  return groups;
}

/**
 * What Icarus calls the signals that it names otherwise. Both numberings follow the source, so the names of a group
 * correspond in their order. The build's bench is overwritten.
 */
export async function namesInIcarus(
  circuit: Circuit,
  build: Build,
  signal?: AbortSignal,
): Promise<Map<string, string>> {
  const renamed = new Map<string, string>();
  if (!circuit.signals.some(({ name }) => isInUnnamedBlock(name))) return renamed;
  const { instance } = driversOf(circuit, new Paths(circuit));
  writeFileSync(build.bench, [`module ${build.top};`, 'reg clock;', ...instance, 'endmodule\n'].join('\n'));
  if (!(await execute(ICARUS.elaborate(build), { cwd: build.folder, signal })).succeeded) return renamed;

  const root = `${build.top}.${DUT}.`;
  const theirs = namesIn(readFileSync(compiledByIcarus(build), 'utf8')).filter((name) => name.startsWith(root));
  const groups = groupsOf(theirs.map((name) => name.slice(root.length)));
  const arrayOf = (name: string): string => name.replace(/(\[-?\d+\])+$/, '');
  const counterparts = new Map<string, string>();
  for (const [key, ours] of groupsOf(new Set(circuit.signals.map(({ name }) => arrayOf(name))))) {
    const group = groups.get(key);
    if (group?.length === ours.length) ours.forEach((name, i) => counterparts.set(name, group[i]));
  }
  for (const { name } of circuit.signals) {
    const array = arrayOf(name);
    const counterpart = counterparts.get(array) ?? array;
    if (counterpart !== array) renamed.set(name, counterpart + name.slice(array.length));
  }
  return renamed;
}
