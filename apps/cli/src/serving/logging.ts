import { ConsoleLogger, Logger } from '@nestjs/common';

const NEST_START_UP = [
  'NestFactory',
  'InstanceLoader',
  'RoutesResolver',
  'RouterExplorer',
  'NestApplication',
  'NestMicroservice',
];

class ServerLogger extends ConsoleLogger {
  override log(message: unknown, ...rest: unknown[]): void {
    if (!NEST_START_UP.includes(String(rest.at(-1)))) super.log(message, ...rest);
  }
}

/** Plain lines for a person, and JSON lines for anything else. */
export function startLogging(json: boolean): void {
  Logger.overrideLogger(new ServerLogger({ prefix: 'Pawl', json, logLevels: ['log', 'warn', 'error', 'fatal'] }));
}
