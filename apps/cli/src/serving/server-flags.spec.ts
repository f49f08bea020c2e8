import { missingServerFlags } from '../../bin/server-flags.js';

it('misses none once Node has been started with them, and so restarts only once', () => {
  expect(missingServerFlags([])).toHaveLength(3);
  expect(missingServerFlags(missingServerFlags([]))).toEqual([]);
});

it("leaves an operator's own value alone, however it is spelled", () => {
  expect(missingServerFlags(['--allocation-site-pretenuring'], '--max_semi_space_size=64')).toEqual([
    '--heap-growing-percent=50',
  ]);
});
