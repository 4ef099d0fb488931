// What `read_slang` prints: its tree as JSON, and after that the place of a failure, if there is one.
import { checkLimit, LIMITS } from '../../limits.js';
import type { SlangNode } from './tree.js';

const [NEWLINE, SPACE, CLOSING_BRACE] = Buffer.from('\n }');

/**
 * Reads the tree as it comes, while Yosys goes on to make the netlist. Up to nine tenths of the text are indentation,
 * which is dropped at once. The tree's last brace is the first one to have none.
 */
export class Printout {
  tree?: SlangNode;
  private pieces: Buffer[] = [];
  private size = 0;
  /** How many spaces the current line has begun with, or -1 once it has had anything else. */
  private indent = 0;

  constructor(private readonly onTree: (tree: SlangNode) => void) {}

  /** What came after the tree, or all if there was none. */
  get rest(): string {
    return Buffer.concat(this.pieces).toString();
  }

  /** Takes the chunk over, and writes to it. */
  add(chunk: Buffer): void {
    if (this.tree) return this.keep(chunk);
    let [kept, indent] = [0, this.indent];
    for (let i = 0; i < chunk.length; i++) {
      const byte = chunk[i];
      if (byte === SPACE && indent >= 0) {
        indent++;
        continue;
      }
      chunk[kept++] = byte;
      if (byte === CLOSING_BRACE && indent === 0) return this.finish(chunk.subarray(0, kept), chunk.subarray(i + 1));
      indent = byte === NEWLINE ? 0 : -1;
    }
    this.indent = indent;
    this.keep(chunk.subarray(0, kept));
  }

  /** The bytes are copied, so that the rest of their chunk can be freed. */
  private keep(bytes: Buffer): void {
    checkLimit((this.size += bytes.length), LIMITS.netlistBytes, 'bytes in what Yosys makes of the design');
    this.pieces.push(Buffer.from(bytes));
  }

  private finish(last: Buffer, after: Buffer): void {
    this.keep(last);
    const text = this.rest;
    [this.pieces, this.size] = [[after], after.length];
    this.tree = JSON.parse(text.slice(text.indexOf('{'))) as SlangNode;
    this.onTree(this.tree);
  }
}
