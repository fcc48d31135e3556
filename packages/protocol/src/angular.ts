// Angular's test builder can run tests in Node or in a browser, so two hosts need this explanation.

/** The builder sets this before it loads any of the user's files. */
const TEST_BED_IS_SET_UP = Symbol.for('@angular/cli/testbed-setup');

/** Why Liveseam cannot work here, if Angular's builder is running the tests. Otherwise undefined. */
export function angularObstacle(): string | undefined {
  if (!(TEST_BED_IS_SET_UP in globalThis)) return undefined;
  return (
    "Angular's test builder bundles the project first, so Liveseam cannot reach its modules there. " +
    'Replace the dependency with a TestBed provider, or run Vitest itself with a Vite plugin for Angular, ' +
    'such as @analogjs/vite-plugin-angular.'
  );
}
