// What each folder of src/ may import. Data flows one way; see docs/architecture.md.
const MAY_IMPORT = {
  base: [],
  model: ['base'],
  solvers: ['base', 'model'],
  frontend: ['base', 'model', 'solvers'],
  proof: ['base', 'model', 'solvers'],
  engines: ['base', 'model', 'solvers', 'proof'],
  report: ['base', 'model', 'solvers', 'proof', 'engines'],
  run: ['base', 'model', 'solvers', 'frontend', 'proof', 'engines', 'report'],
  testbench: ['base', 'model', 'frontend', 'report'],
  api: ['base', 'model', 'frontend', 'report', 'testbench', 'run'],
  cli: ['base', 'model', 'frontend', 'report', 'testbench', 'api'],
};

const forbid = (name, from, to) => ({ name, severity: 'error', from, to });

module.exports = {
  forbidden: [
    forbid('no-cycle', {}, { circular: true }),
    ...Object.entries(MAY_IMPORT).map(([folder, allowed]) =>
      forbid(
        `${folder}-imports`,
        { path: `^src/${folder}/` },
        { path: '^src/', pathNot: `^src/(${[folder, ...allowed].join('|')})/` },
      ),
    ),
    forbid('readers-use-no-solver', { path: '^src/frontend/formats/' }, { path: '^src/solvers/' }),
    forbid('explicit-uses-no-bdd', { path: '^src/engines/explicit/' }, { path: '^src/(solvers/bdd|proof/bdd-steps)/' }),
    forbid('only-the-command-has-flags', { pathNot: '^src/cli/' }, { path: 'node_modules/commander/' }),
  ],
  options: { doNotFollow: { path: 'node_modules' }, tsPreCompilationDeps: true },
};
