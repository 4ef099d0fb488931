// A program that knows the package only as npm installs it.
import { certify, check, generatePeek, InputError, parse, type Policy, type Report } from 'nondeduce';

function expect(what: string, actual: unknown, wanted: unknown): void {
  if (actual !== wanted) throw new Error(`${what}: ${actual}, not ${wanted}`);
}

const verdicts = (report: Report): string => report.results.map(({ verdict }) => verdict).join();

const WIRE = 'aag 1 1 0 1 0\n2\n2\ni0 secret\no0 shown\n';
const policy: Policy = { high: { inputs: ['secret'] }, low: { observes: ['shown'] } };
const wire = await parse(WIRE, { format: 'aiger', policy });
const report = await check(wire, { engine: 'symbolic', certificate: true, timeout: 60 });
expect('a wire from H to L', verdicts(report), 'violated,violated,violated');
expect('its certificate', report.certificate && (await certify(wire, report.certificate)).valid, true);

// With two plates, player 1's first move always wins.
const game = await parse(generatePeek({ plates: 2 }));
expect('a won game', verdicts(await check(game, { properties: ['nds'] })), 'violated');

// @ts-expect-error The declarations know the properties' names.
const refusal: unknown = await check(game, { properties: ['secure'] }).catch((error: unknown) => error);
expect('a bad option', refusal instanceof InputError && refusal.code, 'usage');
