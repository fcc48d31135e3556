// Angular's test builder is met by the host for Node and, in a browser, by the one for bundles. Both say the same.

/** The builder sets this before it loads any of the user's files. */
const TEST_BED_IS_SET_UP = Symbol.for('@angular/cli/testbed-setup');

/** Undefined unless that builder runs the tests. */
export function angularObstacle(): string | undefined {
  if (!(TEST_BED_IS_SET_UP in globalThis)) return undefined;
  return (
    "Angular's test builder bundles the project first, so Liveseam cannot reach its modules there. " +
    'Replace the dependency with a TestBed provider, or run Vitest itself with a Vite plugin for Angular, ' +
    'such as @analogjs/vite-plugin-angular.'
  );
}
