import { escapeXml } from '../report/render/escape.js';
import { EXIT, exitCodeOf } from './exit.js';
import { placeOf } from './failure.js';
import type { Outcome } from './job.js';
import { explain, summarise } from './present.js';

interface TestCase {
  name: string;
  problem?: { tag: 'failure' | 'error'; type: string; message: string; detail: string };
}

/** One model, with a test case for each property. */
export interface TestSuite {
  name: string;
  seconds: number;
  cases: TestCase[];
}

export async function toSuite({ job, model, report, failure, seconds }: Outcome): Promise<TestSuite> {
  const cases: TestCase[] = [];
  for (const result of report?.results ?? []) {
    const code = exitCodeOf(result, job.expected);
    if (!report || code === EXIT.ok) {
      cases.push({ name: result.property });
      continue;
    }
    // An unknown verdict is an error and not a skipped test, which most CI services would show as green.
    const tag = code === EXIT.unknown ? 'error' : 'failure';
    const message = summarise(result, job.expected);
    const detail = await explain(model, report, false);
    cases.push({ name: result.property, problem: { tag, type: result.verdict, message, detail } });
  }
  if (failure) {
    const detail = placeOf(failure) + failure.message;
    cases.push({
      name: 'model',
      problem: { tag: 'error', type: failure.code, message: detail.split('\n')[0], detail },
    });
  }
  return { name: job.name, seconds, cases };
}

function attributes(values: Record<string, string | number>): string {
  return Object.entries(values)
    .map(([key, value]) => ` ${key}="${escapeXml(String(value))}"`)
    .join('');
}

function totals({ name, seconds, cases }: TestSuite): string {
  const tagged = (tag: string): number => cases.filter(({ problem }) => problem?.tag === tag).length;
  const time = seconds.toFixed(3);
  return attributes({ name, tests: cases.length, failures: tagged('failure'), errors: tagged('error'), time });
}

function formatCase({ name, problem }: TestCase, suite: TestSuite): string[] {
  // The properties are decided together, so each gets an equal part of the time.
  const time = (suite.seconds / suite.cases.length).toFixed(3);
  const start = `    <testcase${attributes({ classname: suite.name, name, time })}`;
  if (!problem) return [`${start}/>`];
  const { tag, type, message, detail } = problem;
  return [
    `${start}>`,
    `      <${tag}${attributes({ type, message })}>${escapeXml(detail)}</${tag}>`,
    '    </testcase>',
  ];
}

export function formatJunit(suites: readonly TestSuite[]): string {
  const seconds = suites.reduce((sum, suite) => sum + suite.seconds, 0);
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    `<testsuites${totals({ name: 'nondeduce', seconds, cases: suites.flatMap((suite) => suite.cases) })}>`,
    ...suites.flatMap((suite) => [
      `  <testsuite${totals(suite)}>`,
      ...suite.cases.flatMap((one) => formatCase(one, suite)),
      '  </testsuite>',
    ]),
    '</testsuites>\n',
  ].join('\n');
}
