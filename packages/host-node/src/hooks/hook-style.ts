// Decides which of Node's two kinds of module hooks we use.
//
// `module.registerHooks` came in 22.15 and 23.5. At first, hooked CommonJS did not go through `_compile`, and a
// required ES module could not be linked. Trying that out would slow every start, so this goes by the version.

/** By major version: the first minor and patch on which it works. Node 23 ended without the fix. */
const FIXED_IN: Partial<Record<number, { minor: number; patch: number }>> = {
  22: { minor: 22, patch: 3 },
  24: { minor: 11, patch: 1 },
  25: { minor: 1, patch: 0 },
};
const FIRST_MAJOR_WITHOUT_BUGS = 26;

const HAS_REGISTER_HOOKS = 'registerHooks' in process.getBuiltinModule('node:module');

function registerHooksWorks(version: string): boolean {
  const [major = 0, minor = 0, patch = 0] = version.split('.').map((part) => parseInt(part));
  const fix = FIXED_IN[major];
  if (!fix) return major >= FIRST_MAJOR_WITHOUT_BUGS;
  return minor === fix.minor ? patch >= fix.patch : minor > fix.minor;
}

/** `this-thread` is `module.registerHooks`, and `hooks-thread` is `module.register`. */
export const HOOK_STYLE: 'this-thread' | 'hooks-thread' =
  HAS_REGISTER_HOOKS && registerHooksWorks(process.versions.node) ? 'this-thread' : 'hooks-thread';

/**
 * Whether hooks see the imports of a required ES module. Both kinds do, from the release that brought `registerHooks`.
 */
export const HOOKS_SEE_REQUIRE: boolean = HAS_REGISTER_HOOKS;
