// What a pass rests on, and each warning of the manual, as the command gives them.
import { describe, expect, test } from 'vitest';
import { folder, verdicts } from './command.js';

/** A unit that takes a cycle longer on an odd key, but shows that only by `request`. */
const UNIT = `MODULE main
IVAR rst : boolean; start : boolean; ack : boolean; key : unsigned word[2]; data : unsigned word[2];
VAR slow : boolean; request : boolean; done : boolean; first : boolean; armed : boolean; match : boolean;
ASSIGN
  init(slow) := FALSE; next(slow) := !rst & start & bool(key[0:0]);
  init(request) := FALSE; next(request) := !rst & (slow | start & !bool(key[0:0]));
  init(done) := FALSE; next(done) := !rst & ack;
  init(first) := FALSE; next(first) := rst;
  init(armed) := FALSE; next(armed) := armed | first & rst;
  init(match) := FALSE; next(match) := (key & data) != 0ud2_0;
DEFINE debug := rst & bool(key[1:1]); late := armed & bool(key[1:1]);
`;

/** `echo` shows `ask`, and `side` the secret. The latch `lost` has no start value, and is seen through `stale`. */
const WIRES =
  'aag 4 2 2 3 0\n2\n4\n6 6 6\n8 2 8\n4\n2\n6\ni0 secret\ni1 ask\nl0 lost\nl1 last\no0 echo\no1 side\no2 stale\n';

const BOXED = `module store (input clk, input [1:0] d, output [1:0] q); endmodule
module top (input clk, go, input [1:0] key, output [1:0] out, output strobe, output reg odd = 0);
  reg rising = 0, falling = 0;
  store u (clk, key, out);
  always @(posedge clk) begin
    assume (go);
    rising <= rising ^ key[0];
    odd <= go ? 1'bx : key[1];
  end
  always @(negedge clk) falling <= rising;
  assign strobe = rising ^ falling;
endmodule`;

const LOOSE = `MODULE main
IVAR secret : boolean; offset : signed word[2];
VAR open : boolean; loose : boolean; lamp : boolean; echo : boolean;
ASSIGN next(open) := open; init(lamp) := FALSE; next(lamp) := open; init(echo) := FALSE; next(echo) := secret;
`;

const here = folder({
  'unit.smv': UNIT,
  'unit.policy.json': { high: { inputs: ['key'] }, otherInputs: 'low' },
  'wires.aag': WIRES,
  'wires.policy.json': { high: { inputs: ['secret'] }, low: { observes: ['echo'] }, otherInputs: 'low' },
  'gaps.aag': 'aag 3 3 0 1 0\n2\n4\n6\n4\ni0 key[0]\ni1 ask\ni2 key[2]\no0 echo\n',
  'loose.smv': LOOSE,
  'loose.policy.json': { high: { inputs: ['secret'] }, low: { observes: ['lamp'] }, otherInputs: 'low' },
  'boxed.sv': BOXED,
  'boxed.policy.json': { high: { inputs: ['key'] }, low: { inputs: ['go'], observes: ['odd'] }, undefined: 'zero' },
  'reset.sv': `module top (input clk, rst, h, l, output reg q, output reg [1:0] n);
    reg key;
    always @(posedge clk or posedge rst) if (rst) {n, key} <= 3'b110; else n <= n + l;
    always @(posedge clk) q <= h;
  endmodule`,
  'rows.sv':
    'module top (input clk, l, output o); reg [1:0] rows [0:1][0:1]; always @(posedge clk) rows[1][0] <= rows[0][1] + l; assign o = ^rows[1][0]; endmodule',
  'twice.aag': 'aag 2 2 0 2 0 0 1\n2\n4\n4\n5\n2\ni0 secret\ni1 ask\no0 echo\no1 echo\n',
  'clocks.v': `module top (input clk, other, h, output reg a = 0, b = 0);
    always @(posedge clk) a <= h;
    always @(posedge other) b <= !b;
    // synthesis translate_off
    initial $display("simulated");
    // synthesis translate_on
  endmodule`,
  'clocks.f': '-timescale 1ns/1ps\nclocks.v',
  'reset.policy.json': { high: { inputs: ['h'] }, low: { observes: ['n'] }, otherInputs: 'low', otherInitial: 'zero' },
});

async function check(command: string) {
  const { stdout, stderr } = await here.shell(`nondeduce check ${command} --json`);
  return { ...JSON.parse(stdout), stderr };
}

describe('a warning', () => {
  const unit = 'unit.smv --low-observes';
  test.concurrent.each([
    [
      `${unit} match --high-input data --assume '$stable(key)'`,
      /no choice of "key" under "\$stable\(key\)".*--hold key/,
    ],
    [`${unit} done --assume 'ack == $past(request)'`, /"ack == \$past\(request\)" ties L's input "ack".*--drive ack=/],
    [`${unit} done --assume 'ack == key[0]'`, /"ack == key\[0\]" ties L's input "ack"/],
    [`${unit} 'done,request when data == 4'`, /The condition "data == 4" is never true/],
    [`${unit} debug --reset rst=1`, /reaches "debug" during the reset.*--low-input rst/],
    [`${unit} late --reset rst=1`, /would leave "armed" in another state.*--reset-cycles 2/],
    [`${unit} done --random data --assume 'data != 0'`, /A random value can reach "data != 0"/],
    ['wires.aag', /outputs that nobody observes: "side".*--low-observes/],
    ["wires.aag --other-initial zero --low-observes 's*e*'", /"s\*e\*" leaves out "secret"/],
    ['gaps.aag --high-input key --low-input ask --low-observes echo', /"key" has gaps/],
    ['loose.smv', /Nothing constrains "loose".*\n.*does not place the start value of "open"/],
    [
      "loose.smv --high-initial echo --assume 'offset < 2'",
      /"offset" can be negative.*\n.*fixes the start value of "echo"/,
    ],
    ['loose.smv --random loose --high-observes loose', /H sees "loose" only after it acts/],
    [
      'boxed.sv --low-input u.q --low-observes strobe',
      /enters the black box "u" by "u.d".*--high-input u.q.*\n.*"strobe" while the clock is high/,
    ],
    ['reset.sv --tie rst=0,clk=0', /The clock "clk" ticks.*\n.*holds the reset "rst" inactive/],
    ['reset.sv --reset rst=1 --high-initial key --low-observes key', /the reset wipes out .* "key"/],
    [
      "rows.sv --frontend yosys --high-initial 'rows[1]' --low-observes o --other-inputs low --other-initial low",
      /read by Yosys's read_verilog.*\n.*counts along all of "rows" as one row/,
    ],
    [
      'twice.aag --high-input secret --low-input ask --low-observes o0 --ignore-constraints',
      /constraints are ignored.*\n.*told apart as .*echo@o0/,
    ],
    [
      'clocks.f --high-input h --low-observes b --other-inputs low',
      /several clocks, "clk", "other".*\n.*file list are ignored: "-timescale".*\n.*"translate_off".*clocks.v:4/,
    ],
  ])('is given by check %s', async (command, warning) => {
    const { warnings, stderr } = await check(command);
    expect(warnings.join('\n')).toMatch(warning);
    expect(stderr).toMatch(warning);
  });

  test.concurrent.each([
    `${unit} done --reset rst=1 --assume '$stable(key)'`,
    `${unit} done --reset rst=1 --assume '!start -> $stable(key)' --assume 'start -> key != 0'`,
    `${unit} done --assume 'done -> !ack' --assume 'key[0]' --hold data`,
    `${unit} done --release request --assume 'request -> ack'`,
    'wires.aag --high-observes side',
  ])('is not given by check %s', async (command) => {
    expect(await check(command)).toMatchObject({ results: [{ verdict: 'holds' }, {}, {}], warnings: [], stderr: '' });
  });

  test('about a pass is not given with a leak, and is given once with --separately', async () => {
    expect(await check('wires.aag --low-observes last')).not.toHaveProperty('basis');
    expect((await check('wires.aag --separately')).warnings).toHaveLength(1);
  });
});

describe('what a pass rests on', () => {
  test('is in the JSON, with patterns worked out', async () => {
    const flags = "--tie 'r*=0' --drive 'start=$cycle == 1' --hold 'k* when slow' --cut 'mat*' --release 'key[1]'";
    const { basis } = await check(`unit.smv --low-observes done --assume 'data != 1' ${flags}`);
    expect(basis).toEqual({
      ...{ assumptions: ['data != 1'], releases: ['key[1]'], ties: ['rst = false'], drives: ['start = $cycle == 1'] },
      ...{ holds: ['key when slow'], cuts: ['match'], blackBoxes: [], zeroStarts: [], zeroUnknowns: [] },
      reach: {
        cycles: expect.any(Number),
        registers: 5,
        reached: ['slow', 'request'].map((register) => ({ register, cycle: 2 })),
      },
      unfinished: [],
    });
  });

  test('has the tie of a signal that is cut in part', async () => {
    const flags = "--cut 'n[0]' --tie 'n[0]=1' --high-observes q";
    expect((await check(`reset.sv ${flags}`)).basis).toMatchObject({ ties: ['n[0] = 1'], cuts: ['n[0]'] });
  });

  test("is in the text and the page, with the source's assumptions, black boxes and x", async () => {
    const { stdout, stderr } = await here.run(
      'check boxed.sv --high-input u.q --high-observes out --report boxed.html',
    );
    expect(stderr).toBe('');
    const rows =
      /assumed +assume at boxed.sv:6\s+black boxes +u\s+x taken as 0 +x .*boxed.sv:8\s+secrets reached +2 of 3/;
    expect(stdout).toMatch(rows);
    expect(here.read('boxed.html').replace(/<[^>]*>/g, ' ')).toMatch(new RegExp(rows.source, 'i'));
  });

  test('has the start values taken as zero that matter, and shows a design that never ran', async () => {
    const { stdout } = await here.run('check wires.aag --low-observes stale --other-initial zero');
    expect(stdout).toMatch(/started at 0 +lost\n/);
    expect((await here.run('check unit.smv --low-observes done --tie start=0,data=0')).stdout).toMatch(
      /secrets reached +no register/,
    );
  });
});

test('a leak that needs an input which the assumptions would forbid during the reset says so', async () => {
  const command = "unit.smv --low-observes match --reset rst=1 --assume 'data == 0' --assume '!ack'";
  const found = await check(command);
  expect([verdicts(found), found.results[0].witness.brokenDuringReset]).toEqual([
    'violated violated violated',
    ['data == 0'],
  ]);
  expect((await here.shell(`nondeduce check ${command}`)).stdout).toMatch(
    /needs an input during the reset that "data == 0"/,
  );
  // This one is there whatever the inputs are during the reset.
  const other = await check("unit.smv --low-observes request --reset rst=1 --assume 'data == 3'");
  expect(other.results[0].witness).not.toHaveProperty('brokenDuringReset');
});
