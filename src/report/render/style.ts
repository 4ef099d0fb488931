/** The colours of the two runs, which readers with any common colour blindness can tell apart. */
export const RUN_COLOURS = ['#0b62b4', '#c2500a'];

/** The report's style sheet. */
export const STYLE = `
:root {
  --ink: #1c2330; --faint: #5b6575; --rule: #d9dee6; --panel: #f5f7fa;
  --a: ${RUN_COLOURS[0]}; --b: ${RUN_COLOURS[1]};
  --mono: ui-monospace, "DejaVu Sans Mono", Menlo, Consolas, monospace;
}
* { box-sizing: border-box; print-color-adjust: exact; }
body {
  margin: 0 auto; padding: 40px 28px 56px; max-width: 1000px; color: var(--ink); background: #fff;
  font: 15px/1.55 system-ui, "Segoe UI", Helvetica, Arial, sans-serif; overflow-wrap: break-word;
}
h1 { margin: 0 0 4px; font-size: 28px; line-height: 1.25; }
h2 { margin: 40px 0 12px; padding-bottom: 6px; font-size: 19px; border-bottom: 1px solid var(--rule); }
h3 { margin: 24px 0 8px; font-size: 15px; }
p { margin: 10px 0; }
a { color: var(--a); }
code, pre { font: 13px/1.5 var(--mono); }
.kicker { margin: 0; color: var(--faint); font-size: 12px; letter-spacing: .08em; text-transform: uppercase; }
.faint, figcaption, footer { color: var(--faint); font-size: 13px; }
.holds { --tone: #17693a; --tint: #e7f5ec; }
.violated { --tone: #b3261e; --tint: #fdeceb; }
.unknown { --tone: #7d5700; --tint: #fff5d9; }
.callout { margin: 16px 0; padding: 12px 16px; border-left: 4px solid var(--tone); background: var(--tint); }
.badge { padding: 2px 10px; border-radius: 12px; color: var(--tone); background: var(--tint); font-weight: 600; }
table { width: 100%; border-collapse: collapse; }
th, td { padding: 8px 16px 8px 0; border-bottom: 1px solid var(--rule); text-align: left; vertical-align: top; }
thead th { color: var(--faint); font-size: 13px; font-weight: 600; }
tbody th { font-weight: 600; }
tbody th .faint { display: block; font-weight: 400; }
.policy th { width: 230px; }
.lines { display: block; white-space: pre-line; }
.strategy { width: auto; min-width: 50%; }
.strategy td { padding-block: 4px; font: 13px/1.5 var(--mono); }
.chain { display: flex; flex-wrap: wrap; gap: 6px; margin: 0; padding: 0; list-style: none; }
.chain li + li::before { content: "\\2192"; margin-right: 6px; color: var(--faint); }
.chain code { display: inline-block; padding: 3px 9px; border: 1px solid var(--rule); border-radius: 5px; background: var(--panel); }
figure { margin: 16px 0; }
figcaption { margin-top: 8px; }
.drawing { overflow-x: auto; }
.graph { text-align: center; }
.graph svg, .scaled { max-width: 100%; height: auto; }
.key-a { color: var(--a); } .key-b { color: var(--b); }
pre { padding: 12px; background: var(--panel); white-space: pre-wrap; }
summary { color: var(--faint); font-size: 13px; cursor: pointer; }
footer { margin-top: 40px; }

.waveform { font: 12px var(--mono); fill: var(--ink); --wave: #39424f; }
.waveform .run-a { --wave: var(--a); } .waveform .run-b { --wave: var(--b); }
.waveform .group { fill: var(--faint); font-family: system-ui, sans-serif; }
.waveform .run { fill: var(--wave); font-weight: 700; }
.waveform .time { fill: var(--faint); }
.waveform .time, .waveform .value { text-anchor: middle; }
.waveform .grid { stroke: #e8ebf0; } .waveform .rule { stroke: var(--rule); }
.waveform .bit, .waveform .bus { fill: none; stroke: var(--wave); stroke-width: 1.2; }
.waveform .bit { stroke-width: 1.8; }
.waveform .differs { fill: #ffd54a; opacity: .3; }
.waveform .fold { fill: #eef1f5; }

@media print {
  body { padding: 0; font-size: 12px; }
  svg { max-width: 100%; height: auto; }
  figure, tr, .callout { break-inside: avoid; }
  h2, h3 { break-after: avoid; }
  details, .download { display: none; }
}
`;
