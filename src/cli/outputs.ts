// The files that a check can write. Each has a flag, and a key in manifests, of its name.
import type { Design } from '../frontend/design.js';
import type { ModelFile } from '../frontend/formats/options.js';
import type { Report } from '../report/report.js';
import { provenanceOf } from './provenance.js';

export interface Material {
  design: Design;
  sources: ModelFile[];
  report: Report;
  certificate?: object;
  warn(message: string): void;
}

interface Output {
  help: string;
  /** Why there may be nothing to write. */
  lacking: string;
  /** For a file that is named like a model: how it starts, which tells it from one. */
  signature?: string;
  /** Gives undefined, or a closer reason, if there is nothing to write. */
  render(material: Material): Promise<string | { lacking: string } | undefined>;
}

const TABLE = {
  certificate: {
    help: 'save evidence that certify can check',
    lacking: 'no verdict was reached',
    render: async ({ certificate }) => certificate && `${JSON.stringify(certificate)}\n`,
  },
  vcd: {
    help: 'save the leak as a waveform',
    lacking: 'there is no leak to show',
    render: async ({ design, report }) => (await import('../report/render/vcd.js')).formatVcd(design.model, report),
  },
  testbench: {
    help: 'save a Verilog bench that replays the leak',
    lacking: 'there is no leak to show',
    signature: '// Written by nondeduce',
    render: async ({ design, report, warn }) => {
      const bench = await (await import('../testbench/leak/index.js')).formatTestbench(design, report);
      if ('lacking' in bench) return bench;
      for (const caveat of bench.caveats) warn(caveat);
      return bench.text;
    },
  },
  report: {
    help: 'save a self-contained HTML page',
    lacking: 'there is nothing to show',
    render: async ({ design, sources, report }) => {
      const options = { title: design.name, provenance: await provenanceOf(design, sources) };
      return (await import('../report/render/html.js')).formatHtml(design.model, report, options);
    },
  },
  dot: {
    help: "save a small machine's state graph",
    lacking: 'only a small machine has a state graph',
    render: async ({ design, report }) => (await import('../report/render/dot.js')).formatDot(design.model, report),
  },
} satisfies Record<string, Output>;

export type OutputKind = keyof typeof TABLE;

export const OUTPUTS: Record<OutputKind, Output> = TABLE;

export const OUTPUT_KINDS = Object.keys(OUTPUTS) as OutputKind[];
