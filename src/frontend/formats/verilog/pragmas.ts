// The comments that synthesis tools obey. A pragma starts its comment, so a mere mention in prose is none.

const TRANSLATE =
  /^\/[/*]\s*(?:(?:pragma|synopsys)\s+(?:translate|synthesis)|(?:synthesis|xilinx)\s+translate)_(on|off)\b/;
const CLAIMS = /^\/[/*]\s*(?:synopsys|synthesis)((?:\s+[a-z]+_[a-z_]+)+)\s*(?:\*\/|\/\/.*)?$/;

/** Whether a comment ends or starts a region that synthesis leaves out. */
export const translationIn = (comment: string): string | undefined => TRANSLATE.exec(comment)?.[1];

/** What a comment such as `// synopsys full_case` claims of a case statement. */
export const claimsIn = (comment: string): string[] =>
  CLAIMS.exec(comment)?.[1].match(/\b(full|parallel)_case\b/g) ?? [];

/** What a macro keeps of a comment in its text or its arguments: a pragma, in a form that fits within a line. */
export function keptOf(comment: string): string {
  const [translation, claims] = [translationIn(comment), claimsIn(comment)];
  if (translation) return `/* synopsys translate_${translation} */`;
  return claims.length > 0 ? `/* synopsys ${claims.join(' ')} */` : ' ';
}
