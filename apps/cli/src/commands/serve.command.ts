import { SERVICE_NAMES, type ServiceName } from '@pawl/settings';
import { Argument, type Command } from 'commander';
import { stopRequest } from '../serving/stop-request.ts';
import { isForPeople, report } from '../terminal/output.ts';

export function addServeCommand(program: Command): void {
  program
    .command('serve')
    .description('run every service, or just those named')
    .addArgument(new Argument('[service...]').choices(SERVICE_NAMES))
    .option('--demo', 'add a virtual fleet that gets a good rollout, then one that fails on one board revision')
    .action(async (names: ServiceName[], { demo = false }: { demo?: boolean }) => {
      if (demo && names.length > 0) throw new Error('--demo needs every service, so name none.');
      const { serve } = await import('@pawl/server');
      const { printBanner, startDemo } = await import('../serving/welcome.ts');
      const stopping = stopRequest();
      await serve(new Set(names.length > 0 ? names : SERVICE_NAMES), {
        logsJson: !isForPeople(),
        stopping,
        async welcome(running) {
          await printBanner(running);
          if (demo) startDemo(running, stopping);
        },
      });
    });

  program
    .command('migrate')
    .description("bring the database's schemas up to date, and exit")
    .action(async () => {
      const { migrateAll } = await import('@pawl/server');
      report(await migrateAll(), 'The database is up to date.');
    });
}
