import { Argument, type Command } from 'commander';
import { SERVICE_NAMES, type ServiceName } from '../serving/service-names.ts';

export function addServeCommand(program: Command): void {
  program
    .command('serve')
    .description('run every service, or just those named')
    .addArgument(new Argument('[service...]').choices(SERVICE_NAMES))
    .action(async (names: ServiceName[]) => {
      const { serve } = await import('../serving/serve.ts');
      await serve(new Set(names.length > 0 ? names : SERVICE_NAMES));
    });
}
