import { Argument, type Command } from 'commander';
import { SERVICE_NAMES, type ServiceName } from '../serving/service-names.ts';
import { report } from '../terminal/output.ts';

export function addServeCommand(program: Command): void {
  program
    .command('serve')
    .description('run every service, or just those named')
    .addArgument(new Argument('[service...]').choices(SERVICE_NAMES))
    .option('--demo', 'add a virtual fleet that gets a good rollout and then a bad one')
    .action(async (names: ServiceName[], { demo = false }: { demo?: boolean }) => {
      if (demo && names.length > 0) throw new Error('--demo needs every service, so name none.');
      const { serve } = await import('../serving/serve.ts');
      await serve(new Set(names.length > 0 ? names : SERVICE_NAMES), { demo });
    });

  program
    .command('migrate')
    .description("bring the database's schemas up to date, and exit")
    .action(async () => {
      const { migrateAll } = await import('../serving/migrate.ts');
      report(await migrateAll(), 'The database is up to date.');
    });
}
