import { isUtf8 } from 'node:buffer';
import { InputError, type Place } from '../../base/errors.js';
import { checkLimit, LIMITS } from './limits.js';

/** A longer line, such as a whole minified file, is no use under a caret. */
const LONGEST_EXCERPT = 400;

/** Views bytes as a Buffer, without copying. */
export const asBuffer = (bytes: Uint8Array): Buffer => Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);

/** A file's text with plain line feeds and no byte-order mark, from UTF-8, UTF-16 or Latin-1. */
export function decodeText(bytes: Uint8Array, file?: string): string {
  checkLimit(bytes.length, LIMITS.fileBytes, 'bytes in one file', { file });
  return cleanText(decodeCharacters(asBuffer(bytes), file));
}

/** Drops byte-order marks and makes every line end in a line feed. */
export function cleanText(text: string): string {
  const unmarked = text.replace(/^\uFEFF+/, '');
  return unmarked.includes('\r') ? unmarked.replace(/\r+\n?/g, endLines) : unmarked;
}

/** CR LF is one line end, and so is the CR CR LF that converting a file twice leaves. */
const endLines = (run: string): string => (run.endsWith('\n') ? '\n' : '\n'.repeat(run.length));

function decodeCharacters(bytes: Buffer, file?: string): string {
  const start = bytes.toString('hex', 0, 4);
  if (/^(fffe0000|0000feff|(?!00)..000000|000000(?!00)..)/.test(start)) {
    throw new InputError('syntax', 'The file is in UTF-32 or is not text. Save it as UTF-8.', { file });
  }
  // Every format starts with an ASCII character, so a zero byte beside it gives away UTF-16 that has no mark.
  const littleEndian = /^(fffe|(?!00)..00)/.test(start);
  if (littleEndian || /^(feff|00(?!00)..)/.test(start)) {
    if (bytes.length % 2) throw new InputError('syntax', 'The file is cut-off UTF-16, or is not text.', { file });
    return (littleEndian ? bytes : Buffer.from(bytes).swap16()).toString('utf16le');
  }
  if (isUtf8(bytes)) return bytes.toString('utf8');
  // Line by line, so that one Latin-1 comment does not garble the UTF-8 names elsewhere.
  return bytes
    .toString('latin1', start.startsWith('efbbbf') ? 3 : 0)
    .replace(/[^\r\n]+/g, (line) => (/[\x80-\xff]/.test(line) ? asUtf8IfValid(line) : line));
}

function asUtf8IfValid(latin1: string): string {
  const bytes = Buffer.from(latin1, 'latin1');
  return isUtf8(bytes) ? bytes.toString('utf8') : latin1;
}

/** The line and column of an offset in a text. */
export function placeAt(text: string, offset: number, file?: string): Place {
  let line = 1;
  let start = 0;
  let end = text.indexOf('\n');
  while (end >= 0 && end < offset) {
    line++;
    start = end + 1;
    end = text.indexOf('\n', start);
  }
  const excerpt = text.slice(start, end < 0 ? undefined : end);
  return { file, line, column: offset - start + 1, excerpt: excerpt.length <= LONGEST_EXCERPT ? excerpt : undefined };
}

/** A piece of the input in quotes, shortened to fit in a message. */
export function quote(text: string): string {
  return JSON.stringify(text.length > 200 ? `${text.slice(0, 200)}…` : text);
}
