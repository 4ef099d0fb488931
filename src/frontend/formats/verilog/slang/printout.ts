// What `read_slang` prints: its tree as JSON, and after that the place of a failure, if there is one.
import { StringDecoder } from 'node:string_decoder';
import { checkLimit, LIMITS } from '../../limits.js';
import type { SlangNode } from './tree.js';

const [NEWLINE, SPACE, CLOSING_BRACE] = Buffer.from('\n }');
/** Eight bytes are compared at once, as one number. */
const EIGHT_SPACES = Buffer.alloc(8, SPACE).readDoubleLE();

/**
 * Reads the tree as it comes, while Yosys goes on to make the netlist. Up to nine tenths of the text are indentation,
 * which is dropped at once. The tree's last brace is the first one to have none.
 */
export class Printout {
  tree?: SlangNode;
  /** What came after the tree, or all if there was none. */
  rest = '';
  private readonly decoder = new StringDecoder();
  /** Whether the current line has had nothing yet, only spaces, or more. */
  private line: 'empty' | 'indented' | 'begun' = 'empty';

  constructor(private readonly onTree: (tree: SlangNode) => void) {}

  /** Takes the chunk over, and writes to it. */
  add(chunk: Buffer): void {
    if (this.tree) return this.keep(chunk);
    const { length } = chunk;
    const view = new DataView(chunk.buffer, chunk.byteOffset, length);
    let kept = 0;
    for (let at = 0; at < length;) {
      if (this.line === 'empty' && chunk[at] === CLOSING_BRACE) return this.finish(chunk, kept, at);
      if (this.line !== 'begun') {
        while (at + 8 <= length && view.getFloat64(at, true) === EIGHT_SPACES) at += 8;
        while (at < length && chunk[at] === SPACE) at++;
        this.line = at < length ? 'begun' : 'indented';
      }
      let byte = 0;
      while (at < length && byte !== NEWLINE) byte = chunk[kept++] = chunk[at++];
      if (byte === NEWLINE) this.line = 'empty';
    }
    this.keep(chunk.subarray(0, kept));
  }

  private keep(bytes: Buffer): void {
    checkLimit(this.rest.length + bytes.length, LIMITS.netlistBytes, 'bytes in what Yosys makes of the design');
    this.rest += this.decoder.write(bytes);
  }

  private finish(chunk: Buffer, kept: number, brace: number): void {
    this.keep(chunk.subarray(0, kept));
    const text = `${this.rest}}`;
    this.tree = JSON.parse(text.slice(text.indexOf('{'))) as SlangNode;
    this.rest = '';
    this.keep(chunk.subarray(brace + 1));
    this.onTree(this.tree);
  }
}
