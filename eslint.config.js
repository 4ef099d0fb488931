import js from '@eslint/js';
import globals from 'globals';
import ts from 'typescript-eslint';

const ENGINES = ['explicit', 'lockstep', 'symbolic'];

/** Which folders of src/ each may import, besides `base`. Data flows one way; see docs/architecture.md. */
const LAYERS = {
  base: [],
  model: [],
  formats: ['model'],
  generate: ['model'],
  bdd: ['model'],
  sat: ['model'],
  tables: ['model'],
  evidence: ['model', 'tables', 'sat'],
  encoding: ['model', 'tables', 'bdd', 'sat', 'evidence'],
  policy: ['model', 'bdd', 'sat', 'encoding'],
  explicit: ['model', 'tables', 'evidence'],
  lockstep: ['model', 'bdd', 'sat', 'encoding', 'evidence'],
  symbolic: ['model', 'tables', 'bdd', 'encoding', 'evidence', 'lockstep'],
  certify: ['model', 'tables', 'bdd', 'encoding', 'evidence'],
  verify: ['model', 'tables', 'bdd', 'sat', 'encoding', 'evidence', 'policy', 'certify', ...ENGINES],
  output: ['model', 'tables', 'evidence'],
  library: ['model', 'formats', 'policy', 'evidence', 'verify'],
  cli: ['model', 'formats', 'generate', 'evidence', 'verify', 'output', 'library'],
};

const layerRules = Object.entries(LAYERS).map(([folder, allowed]) => {
  const forbidden = Object.keys(LAYERS).filter((other) => other !== folder && !['base', ...allowed].includes(other));
  const source = `^([.][.].)+(${forbidden.join('|')})[^a-z.-]${folder === 'cli' ? '' : '|^commander$'}`;
  const message = `src/${folder} may import only ${['base', ...allowed].join(', ')}.`;
  return {
    files: [`src/${folder}/**/*.ts`],
    rules: {
      // Unlike no-restricted-imports, a selector also sees import().
      'no-restricted-syntax': ['error', { selector: `[source.value=/${source}/]`, message }],
      'no-restricted-globals': folder === 'bdd' ? 'off' : ['error', 'WebAssembly'],
    },
  };
});

export default ts.config(
  { ignores: ['dist', '.cache', '.bench'] },
  js.configs.recommended,
  ts.configs.strict,
  { languageOptions: { globals: globals.node } },
  {
    files: ['src/**/*.ts'],
    rules: { '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }] },
  },
  layerRules,
);
