/** What kind of bad input an {@link InputError} reports. */
export type ErrorCode =
  /** A wrong flag, option or argument. */
  | 'usage'
  /** A file that cannot be read or written, or a tool that is missing. */
  | 'io'
  /** Text or bytes that do not follow the format. */
  | 'syntax'
  /** Well-formed, but not a machine: an unknown name, a type error, a reachable overflow. */
  | 'model'
  /** A construct that the format has and nondeduce refuses. */
  | 'unsupported'
  /** An input past one of the documented size limits. */
  | 'limit'
  /** A policy that is wrong, incomplete or vacuous. */
  | 'policy'
  /** A reachable state with no successor for some pair of actions. */
  | 'deadlock'
  /** A file that is not a certificate in a known format. */
  | 'certificate';

/** Where in a file something stands. Lines and columns count from 1. */
export interface Place {
  file?: string;
  line?: number;
  column?: number;
  /** The text of that line, for showing a caret under it. */
  excerpt?: string;
}

/** Bad usage, model or policy. Any other exception is a fault in nondeduce itself. */
export class InputError extends Error {
  override readonly name = 'InputError';
  readonly code: ErrorCode;
  readonly file?: string;
  readonly line?: number;
  readonly column?: number;
  /** The text of the line, where it is known. */
  readonly excerpt?: string;

  constructor(code: ErrorCode, message: string, place: Place = {}) {
    super(message);
    this.code = code;
    this.file = place.file;
    this.line = place.line;
    this.column = place.column;
    this.excerpt = place.excerpt;
  }

  toJSON(): { code: ErrorCode; message: string; file?: string; line?: number; column?: number } {
    return { code: this.code, message: this.message, file: this.file, line: this.line, column: this.column };
  }
}
