// The rules of the layout, which `npm run lint` checks. CONTRIBUTING.md has the map.
import { workspaces } from './scripts/workspaces.mjs';

/** Top first. A folder of the runtime imports only those after it. */
const RUNTIME_LAYERS = ['coordinator', 'api', 'lookups', 'mocks', 'patches', 'modules', 'lifetimes', 'host', 'support'];

/** What each package below the hosts may import. A host may import any of these, and no other host. */
const MAY_IMPORT = {
  protocol: [],
  'babel-plugin': ['protocol'],
  runtime: ['protocol'],
  compiler: ['protocol', 'babel-plugin'],
  spies: ['runtime'],
  runners: ['protocol', 'runtime'],
  'node-system': ['protocol', 'runtime', 'compiler'],
  commonjs: ['protocol', 'runtime', 'node-system'],
  routing: ['protocol', 'runtime', 'node-system'],
};

/** The command line is above them too, and needs only these. */
const CLI_MAY_IMPORT = ['protocol', 'babel-plugin'];

const forbid = (name, from, to) => ({ name, severity: 'error', from, to });
const inPackages = (names) => `^packages/(${names.join('|')})/`;

function rulesOf({ folder, dependencies, peerDependencies }) {
  const name = folder.split('/')[1];
  const declared = Object.keys({ ...dependencies, ...peerDependencies });
  const from = { path: `^${folder}/` };
  const below = name === 'cli' ? CLI_MAY_IMPORT : (MAY_IMPORT[name] ?? Object.keys(MAY_IMPORT));
  const allowed = below.filter((each) => declared.includes(`@liveseam/${each}`));
  // Babel's types come in packages of their own.
  const installed = [
    ...declared,
    ...(declared.includes('@babel/core') ? ['@babel/types', '@types/babel__core'] : []),
  ];
  return [
    forbid('only-declared-and-lower-packages', from, {
      path: '^packages/',
      pathNot: inPackages([name, ...allowed]),
    }),
    forbid('only-declared-dependencies', from, {
      path: 'node_modules/',
      pathNot: `node_modules/(${installed.join('|')})/`,
    }),
  ];
}

export default {
  forbidden: [
    forbid('no-circle', {}, { circular: true }),
    // A path that a package's "exports" do not list does not resolve.
    forbid('only-entry-points', {}, { couldNotResolve: true }),
    forbid(
      'packages-meet-by-name',
      { path: '^(packages/[^/]+)/' },
      { pathNot: '^$1/', dependencyTypes: ['local'], dependencyTypesNot: ['aliased-workspace'] },
    ),
    forbid(
      'no-node-in-the-core',
      { path: inPackages(['protocol', 'runtime', 'host-bundle']) },
      { dependencyTypes: ['core'] },
    ),
    ...workspaces.flatMap(rulesOf),
    ...RUNTIME_LAYERS.map((layer, index) =>
      forbid(
        'only-lower-layers',
        { path: `^packages/runtime/src/${layer}/` },
        {
          path: '^packages/runtime/src/',
          pathNot: `^packages/runtime/src/(${RUNTIME_LAYERS.slice(index).join('|')})/`,
        },
      ),
    ),
  ],
  options: {
    // Imports of types count too.
    tsPreCompilationDeps: true,
    doNotFollow: { path: 'node_modules' },
    enhancedResolveOptions: {
      exportsFields: ['exports'],
      conditionNames: ['import', 'require', 'node', 'default'],
    },
  },
};
