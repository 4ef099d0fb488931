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
}

interface Output {
  help: string;
  /** Why there may be nothing to write. */
  lacking: string;
  render(material: Material): Promise<string | undefined>;
}

export const OUTPUTS = {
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

export type OutputKind = keyof typeof OUTPUTS;

export const OUTPUT_KINDS = Object.keys(OUTPUTS) as OutputKind[];
