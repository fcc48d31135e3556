// Every host that runs test/cases. A host is a plain record:
//
//   name         Names its tests.
//   column       Its name in the table of docs/hosts.md. Hosts that share one must support the same features.
//                `node scripts/host-table.mjs` rewrites the table.
//   runner       The text of support/runner.js, which exports `declare(name, body)` and `report(line)`.
//                A line may go to stdout, stderr, or cases.log in the project.
//   files        Other files of the project, `{ path: text or JSON }`. It is `type: module` by default.
//   links        Optional: `() => ({ name: folder })`, packages to add or override. See `fromMatrix`.
//   args         `(project, testFiles) => arguments` for Node, from the runner's helper in test/support.
//                set-up/set-up.js must be the set-up file.
//   run          In place of `args`: `async (project, testFiles, env) => ({ status, output })`.
//   unsupported  Optional: `{ feature: text }`. That folder runs alone, must not pass in full, and must
//                show the user this text: the code of an error or warning.
//   differs      Optional: `{ test: message }`. Cases that must fail in just this way, because the host does the same
//                without Liveseam. docs/hosts.md lists each.
//   seeds        Optional: runs once for each, with the files shuffled. For hosts that share a process.
//   threeWaysOn  Optional: the major versions of Node on which it runs with an empty compile cache, a full one
//                and none. The warm run must start no compiler thread.
//   isQuiet      Optional: asserts that no warning is printed.
//   matrixOnly   Optional: slow, or needs test/matrix or Chromium, so slow/cases.test.js runs it.
//   isSampled    Optional: it runs only the first test file of each feature, as the runs of `threeWaysOn` do.
//   inFullOn     Optional: the major versions of Node on which it runs every test file, 20 and 24 by default. On the
//                others it is sampled, and what it does not support is not tried, or CI would take too long.
//   onEveryNode  Optional: it also runs, once, in the matrix's short step for each edge version of Node.
//   minNode, maxNode   Optional: the major versions of Node to run it on.
//   onlyOn       Optional: the same, as a list.
//
// The hosts share a compile cache. Those with one process come first and fill it, since a host that starts a process
// for each file would load Babel in each.
//
// The project holds a copy of test/cases, with installed/ in node_modules. `testFiles` are relative paths.

module.exports = [
  ...require('./shared-process'),
  ...require('./own-process'),
  ...require('./jest'),
  ...require('./bundlers'),
  ...require('./bun-and-deno'),
];
