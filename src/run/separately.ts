// Checks each bit that L observes on its own.
import { now } from '../base/budget.js';
import { InputError } from '../base/errors.js';
import type { CircuitModel } from '../model/circuit/system.js';
import { type BitGroup, bitGroups } from '../model/circuit/watching.js';
import type { Model, Property } from '../model/model.js';
import type { CertificateFile, TreatedCertificate } from '../proof/certificate.js';
import { type BitClaim, combineBitClaims } from '../proof/checker/bits.js';
import type { Certification, MethodStats, Report, Result } from '../report/report.js';
import type { CheckOptions, Limits } from './options.js';
import type { Checked } from './threads/tasks.js';

/** The first turn of each bit, in seconds, and how much longer each later one is. So no hard bit starves the rest. */
const [FIRST_TURN, GROWTH] = [1, 4];

/** An ordinary certificate for each set of bits that was checked, under `bits`. */
export interface SeparateCertificate extends CertificateFile {
  bits: { names: string[]; certificate: CertificateFile }[];
}

/** Checks the model in which L observes only these bits. */
type CheckBits = (names: readonly string[], options: CheckOptions) => Promise<Checked>;

function circuitOf(model: Model): CircuitModel {
  if (model.kind === 'circuit' && model.probing)
    throw new InputError('usage', 'Probes are already checked one placement at a time, and not separately by bit.');
  if (model.kind === 'circuit') return model;
  throw new InputError('usage', "A JSON machine's observations have no bits to check separately.");
}

const RANKS: Record<Result['verdict'], number> = { violated: 0, unknown: 1, holds: 2 };

/** The worst of one property's results: the earliest violation, or else an unknown, or else a proof. */
function worstOf(results: readonly Result[]): Result {
  const timeOf = ({ witness, noLeakUpTo = -1 }: Result): number => witness?.time ?? noLeakUpTo;
  const [worst] = results.toSorted((a, b) => RANKS[a.verdict] - RANKS[b.verdict] || timeOf(a) - timeOf(b));
  const hasNoEarlier = (result: Result): boolean =>
    result.verdict === 'holds' || (result.witness?.shortest ?? timeOf(result) + 1 >= timeOf(worst));
  return worst.witness ? { ...worst, witness: { ...worst.witness, shortest: results.every(hasNoEarlier) } } : worst;
}

/** A certificate with only some of its claims, if any is left. */
function withClaims(
  certificate: CertificateFile | TreatedCertificate,
  keeps: (claim: Pick<Result, 'verdict'>) => boolean,
): CertificateFile | TreatedCertificate | undefined {
  if ('memories' in certificate) {
    const inner = withClaims(certificate.memories.certificate, keeps);
    return inner && { ...certificate, memories: { ...certificate.memories, certificate: inner } };
  }
  const claims = certificate.claims.filter(keeps);
  return claims.length > 0 ? { ...certificate, claims } : undefined;
}

class Separation {
  readonly groups: BitGroup[];
  readonly results = new Map<BitGroup, Map<Property, Result>>();
  readonly certificates: SeparateCertificate['bits'] = [];
  readonly stats = new Map<string, MethodStats>();
  private readonly deadline: number;

  constructor(
    model: CircuitModel,
    private readonly options: CheckOptions,
    private readonly checkBits: CheckBits,
  ) {
    this.groups = bitGroups(model);
    for (const group of this.groups) this.results.set(group, new Map());
    this.deadline = now() + 1000 * (options.timeout ?? Infinity);
  }

  /**
   * Goes round the open bits with ever longer turns. What holds of some bits together holds of each, so each round
   * starts with one check of them all, unless that has already failed for the same bits.
   */
  async run(): Promise<void> {
    let [open, shared, refuted] = [this.groups, FIRST_TURN, 0];
    for (let turn = FIRST_TURN; open.length > 0; turn *= GROWTH) {
      if (open.length > 1 && open.length !== refuted) {
        const verdicts = (await this.check(open, shared)).map(({ verdict }) => verdict);
        if (!verdicts.includes('unknown')) refuted = open.length;
      }
      const startedAt = now();
      for (const group of open.filter((each) => this.isOpen(each)))
        await this.check([group], open.length > 1 ? turn : Infinity);
      shared = Math.max(turn, (now() - startedAt) / 1000);
      open = this.secondsLeft > 0 ? open.filter((group) => this.isOpen(group)) : [];
    }
  }

  private get secondsLeft(): number {
    return this.options.signal?.aborted ? 0 : (this.deadline - now()) / 1000;
  }

  /** The properties that more time may decide; undefined before the first check, which says what is asked. */
  private openProperties(groups: readonly BitGroup[]): Property[] | undefined {
    const results = groups.flatMap((group) => [...(this.results.get(group)?.values() ?? [])]);
    const open = results.filter(({ verdict, reason, cause }) => verdict === 'unknown' && reason !== 'memory' && !cause);
    return results.length > 0 ? [...new Set(open.map(({ property }) => property))] : undefined;
  }

  private isOpen(group: BitGroup): boolean {
    return this.openProperties([group])?.length !== 0;
  }

  private async check(groups: readonly BitGroup[], seconds: number): Promise<Result[]> {
    const { options } = this;
    const properties = this.openProperties(groups);
    if (properties && this.secondsLeft <= 0) return [];
    const names = groups.flatMap((group) => group.names);
    const asked = {
      ...options,
      properties: properties ?? options.properties,
      timeout: Math.min(seconds, this.secondsLeft),
    };
    const { report, certificate } = await this.checkBits(names, asked);
    const counts = ({ verdict }: Pick<Result, 'verdict'>): boolean => groups.length === 1 || verdict === 'holds';
    for (const found of report.results) {
      const { property } = found;
      for (const group of groups) {
        const known = this.results.get(group) as Map<Property, Result>;
        if (counts(found) && (known.get(property)?.verdict ?? 'unknown') === 'unknown') known.set(property, found);
        else if (!known.has(property)) known.set(property, { property, verdict: 'unknown' });
      }
    }
    const kept = certificate && withClaims(certificate, counts);
    if (kept) this.certificates.push({ names, certificate: kept });
    for (const each of report.stats.methods) {
      const before = this.stats.get(each.method);
      const outcome = before?.outcome === 'answered' ? before.outcome : each.outcome;
      this.stats.set(each.method, { method: each.method, outcome, seconds: each.seconds + (before?.seconds ?? 0) });
    }
    return report.results;
  }
}

/** The report gains `bits`, and each of its own results is the worst among theirs. */
export async function checkSeparately(
  given: Model,
  options: CheckOptions,
  checkBits: CheckBits,
): Promise<{ report: Report; certificate?: SeparateCertificate }> {
  const [model, startedAt] = [circuitOf(given), now()];
  const separation = new Separation(model, options, checkBits);
  await separation.run();
  const stopped = options.signal?.aborted ? 'aborted' : 'timeout';
  const resultsOf = new Map(
    [...separation.results].flatMap(([{ names }, known]) => {
      const results = [...known.values()].map((result): Result =>
        result.verdict === 'unknown' ? { reason: stopped, ...result } : result,
      );
      return names.map((name) => [name, results] as const);
    }),
  );
  const bits = model.system.lowSeen.map(({ name }) => ({ name, results: resultsOf.get(name) ?? [] }));
  let results = bits[0].results.map((_, i) => worstOf(bits.map((bit) => bit.results[i])));
  const { warnings } = model;
  if (results.some(({ verdict }) => verdict === 'holds') && !model.memories) {
    const { explainVacuity } = await import('../report/explain/vacuity.js');
    const vacuous = explainVacuity(model);
    results = results.map((result) => (vacuous && result.verdict === 'holds' ? { ...result, vacuous } : result));
  }
  const stats = { seconds: Math.round(now() - startedAt) / 1000, methods: [...separation.stats.values()] };
  const [first] = separation.certificates;
  const certificate = first && {
    format: first.certificate.format,
    version: first.certificate.version,
    claims: [],
    proofs: [],
    bits: separation.certificates,
  };
  return { report: { results, bits, warnings, stats }, certificate };
}

export const isSeparate = (certificate: unknown): certificate is SeparateCertificate =>
  typeof certificate === 'object' && certificate !== null && 'bits' in certificate;

export function partsOf({ bits }: SeparateCertificate): SeparateCertificate['bits'] {
  const isPart = (part: SeparateCertificate['bits'][number]): boolean =>
    Array.isArray(part?.names) && part.names.every((name) => typeof name === 'string');
  if (Array.isArray(bits) && bits.every(isPart)) return bits;
  throw new InputError('certificate', 'The certificate is damaged: each of its bits should have a list of names.');
}

/** Certifies each part on the model in which L observes only that part's bits. The checker says what they add up to. */
export async function certifySeparately(
  given: Model,
  separate: SeparateCertificate,
  limits: Limits,
  certifyBits: (names: readonly string[], certificate: CertificateFile, limits: Limits) => Promise<Certification>,
): Promise<Certification> {
  const bits = partsOf(separate);
  const deadline = now() + 1000 * (limits.timeout ?? Infinity);
  const groups = given.kind === 'circuit' ? bitGroups(given) : [];
  const known = new Set(groups.flatMap(({ names }) => names));
  const claims: BitClaim[] = [];
  for (const { names, certificate } of bits) {
    if (names.length === 0 || !names.every((name) => known.has(name))) return { valid: false, results: [] };
    const checked = await certifyBits(names, certificate, {
      ...limits,
      timeout: (deadline - now()) / 1000,
    });
    if (checked.reason) return { ...checked, results: [] };
    claims.push(...checked.results.map((result) => ({ ...result, names }) as BitClaim));
  }
  const results = combineBitClaims(groups, claims);
  return { valid: results.length > 0 && results.every(({ valid }) => valid), results };
}
