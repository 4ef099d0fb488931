/** The most that the SMV reader takes of each thing. docs/smv.md lists them. */
export const LIMITS = {
  characters: 2 ** 27,
  tokens: 8_000_000,
  'characters in a name': 4096,
  'levels of nesting in an expression': 200_000,
  'levels of nesting in modules or arrays': 200,
  'bits in a word or an integer': 65_536,
  'elements in an array': 500_000,
  'module instances': 100_000,
  'tokens after flattening': 8_000_000,
  'names after flattening': 1_000_000,
  'terms after flattening': 4_000_000,
  'bits in variables': 1_000_000,
  gates: 8_000_000,
  'steps of translation': 100_000_000,
} as const;

export type Limit = keyof typeof LIMITS;

/** The steps of translation that making one small object counts as. Making a gate counts as one. */
export const ALLOCATION = 16;
