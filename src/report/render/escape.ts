/** Control characters, line breaks, halves of surrogate pairs, noncharacters, and what reorders or hides text. */
const UNPRINTABLE = /[\p{Cc}\p{Cs}\p{Zl}\p{Zp}\p{Bidi_Control}\p{Noncharacter_Code_Point}\u200b\ufeff]/gu;

/** A character as JavaScript would escape it. */
export function escapeCharacter(character: string): string {
  const code = (character.codePointAt(0) ?? 0).toString(16);
  return code.length > 4
    ? `\\u{${code}}`
    : code.length > 2
      ? `\\u${code.padStart(4, '0')}`
      : `\\x${code.padStart(2, '0')}`;
}

/** Text that a terminal shows on one line and takes no command from. */
export function escapeTerminal(text: string): string {
  return text.replace(UNPRINTABLE, escapeCharacter);
}

/** Text for an element or a quoted attribute of XML or HTML. Line breaks are kept. */
export function escapeXml(text: string): string {
  return text
    .replace(UNPRINTABLE, (character) => (character === '\n' ? character : escapeCharacter(character)))
    .replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}
