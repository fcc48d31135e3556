// Bun and Deno leave their own flags out of `process.argv` and `execArgv`, so `ps` is asked for the command line.

// Taken now, before a test can patch them.
const { getBuiltinModule, pid, ppid } = process;
const { PATH } = process.env;

let commandLines: string | undefined;

/** Looks at the parent process too, since this one may be a runner's worker. Undefined on a system without `ps`. */
export function wasStartedWith(...flags: string[]): boolean | undefined {
  const args = ['-ww', '-o', 'args=', '-p', `${pid},${ppid}`];
  commandLines ??=
    getBuiltinModule('node:child_process').spawnSync('ps', args, { env: { PATH } }).stdout?.toString() ?? '';
  return commandLines ? commandLines.split(/[\s=]/).some((word) => flags.includes(word)) : undefined;
}
