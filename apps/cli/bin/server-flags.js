// V8's defaults spend memory freely. A server that runs for years needs a low ceiling, and short pauses.
const SERVER_FLAGS = [
  // The default of 64 MB, twice over, is no faster, and takes longer to collect.
  '--max-semi-space-size=16',
  // By default garbage may grow to four times what is alive.
  '--heap-growing-percent=50',
  // After one slow moment, V8 would take short-lived objects for long-lived ones, for good.
  '--no-allocation-site-pretenuring',
];

/** Those that Node wasn't started with. An operator's own value for one of them stands. */
export function missingServerFlags(execArgv, nodeOptions = '') {
  const given = [...execArgv, nodeOptions].join(' ').replaceAll('_', '-');
  return SERVER_FLAGS.filter((flag) => !given.includes(flag.replace(/^--(no-)?|=.*/g, '')));
}
