import { randomBytes } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { runCli, usePawl } from '../pawl.fixture.ts';

/** A Pawl, two new images for each test, and a short way to ship them. */
export function useShipping(settings) {
  const pawl = usePawl(settings);
  pawl.image = (name, bytes = randomBytes(1000)) => {
    writeFileSync(pawl.sandbox.path(name), bytes);
    return pawl.sandbox.path(name);
  };
  pawl.cli = (line, env) => runCli({ ...pawl.server.env, ...env }, line);
  pawl.shipLine = (flags) => `ship --hardware ${pawl.hardware} ${flags} ${pawl.files}`;
  pawl.ship = (flags, env) => pawl.cli(pawl.shipLine(flags), env);
  pawl.types = async () =>
    (await pawl.api.ok('GET log/list', { hardware: pawl.hardware })).map(({ type }) => type).slice(1);
  beforeEach(() => {
    pawl.files = `${pawl.image('root')} appfs=${pawl.image('app')}`;
  });
  return pawl;
}
