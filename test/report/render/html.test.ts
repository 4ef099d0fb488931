import { type Browser, chromium, type Page } from 'playwright-core';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { modelOf } from '../../../src/api/machine.js';
import { check, CircuitBuilder } from '../../../src/index.js';
import type { Model } from '../../../src/model/model.js';
import { formatDot } from '../../../src/report/render/dot.js';
import { formatHtml } from '../../../src/report/render/html.js';
import { timeBomb } from '../explain/circuits.js';
import { example, HOSTILE, hostileCircuit, hostileMachine, hostileModels, reportOf, reportWith } from './reports.js';
import { pathOf } from '../../support/tools.js';

const executablePath = pathOf('chromium');

describe.skipIf(!executablePath)('the HTML report in Chromium', () => {
  let browser: Browser;
  let page: Page;
  const events: string[] = [];
  beforeAll(async () => {
    if (!executablePath) throw new Error('CI needs chromium on the PATH.');
    browser = await chromium.launch({ executablePath });
    page = await browser.newPage({ viewport: { width: 1050, height: 800 }, offline: true });
    page.on('request', (request) => events.push(request.url()));
    page.on('console', (message) => events.push(message.text()));
  }, 120_000);
  afterAll(() => browser?.close());

  /** Opens a report, and checks that it asks for nothing and raises no complaint. */
  async function open(model: Model, report = reportOf(model), title = 'design') {
    await page.setContent(await formatHtml(model, report, { title }));
    expect(events).toEqual([]);
  }

  const texts = (selector: string) => page.locator(selector).allTextContents();

  it('has the verdicts, the strategy, the graph and its DOT', async () => {
    const model = example('key-and-xor');
    await open(model);
    expect(await texts('.badge')).toEqual(['holds', 'violated', 'violated']);
    expect(await texts('.strategy tbody tr')).toHaveLength(3);
    expect(await page.locator('#graph svg .node').count()).toBe(6);
    const link = (await page.locator('a.download').getAttribute('href')) ?? '';
    expect(Buffer.from(link.split(',')[1], 'base64').toString()).toBe(formatDot(model, reportOf(model)));
  });

  it('draws a deep leak within the page, with the policy and no graph', async () => {
    await open(timeBomb(2, 8));
    expect(await texts('.finding > figure .time')).toEqual(['0–254', '255', '256']);
    expect(await texts('details .time')).toEqual(['0', '1', '2–254', '255', '256']);
    expect(await texts('.chain li')).toEqual(['secret (cycle 255)', 'alarm (cycle 256)']);
    expect(await texts('.policy td')).toEqual(['secret[1:0]', 'noise[3:0]', 'alarm']);
    expect(await page.locator('.finding > figure .differs').count()).toBe(4);
    expect(await page.locator('#graph').count()).toBe(0);
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(1050);
  });

  it("opens with the leak in sight however wide its values are, and shows the policy's conditions", async () => {
    const circuit = new CircuitBuilder();
    const [bus, count] = [circuit.input('bus', 32), circuit.register('count', 32, 0x10000000)];
    const [sum, early] = [circuit.register('sum', 32, 0), circuit.register('early', 1, 0)];
    count.next(count.add(1));
    early.next(count.eq(0x10000008));
    sum.next(sum.mul(0x9e3779b1).add(early.select(bus, count)));
    circuit.output('out_sum', count.eq(0x10000020).select(sum, 0));
    const policy = { high: { inputs: [{ signal: 'b*', when: 'early' }] }, low: { observes: ['out*'] } };
    const machine = circuit.build(policy);
    await open(modelOf(machine), await check(machine, { method: 'simulation' }));
    const times = await texts('.finding > figure .time');
    expect([times[0], times[1], times.at(-1)]).toEqual(['0–8', '9', '32']);
    const last = await page.locator('.finding > figure .time').last().boundingBox();
    expect(last.x + last.width).toBeLessThan(1050);
    expect(await texts('.finding > figure .name title')).toContain('early');
    expect(await texts('.policy td')).toContain('H sets bus when early');
  });

  it('does not call an unknown or vacuous verdict safe', async () => {
    const model = timeBomb(1, 20);
    const holds = { property: 'ndi', verdict: 'holds' } as const;
    await open(model, reportWith(holds, { property: 'nds', verdict: 'unknown', reason: 'memory' }));
    expect(await texts('header .unknown strong')).toEqual(['Undecided.']);
    await open(model, reportWith({ ...holds, vacuous: 'Nothing moves.' }));
    expect((await texts('.callout.unknown')).join()).toMatch(/check the policy.*Nothing moves/s);
  });

  it("keeps a model's names as text", async () => {
    for (const model of hostileModels()) {
      await open(model, { ...reportOf(model), warnings: HOSTILE }, HOSTILE[0]);
      expect(await page.locator('script, [onload]').count()).toBe(0);
      expect(await page.title()).toBe(`${HOSTILE[0]}: information-flow report`);
      expect(await page.locator('body > section').last().getAttribute('id')).toBe('policy');
    }
    await open(hostileCircuit(0));
    expect(await texts('.policy td')).toContain(HOSTILE[1]);
    expect((await texts('#graph .edge text')).join()).toContain(HOSTILE[1]);
    await open(hostileMachine(3));
    expect(await texts('#graph .node text')).toContain('__proto__');
  });
});
