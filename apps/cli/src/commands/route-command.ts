import type { Query, QueryInput, Reply, RouteSpec } from '@pawl/api';
import { Option, type Command } from 'commander';
import { z } from 'zod';
import { StorageClient } from '../client/storage-client.ts';
import { print, type Columns } from '../terminal/output.ts';
import {
  AT,
  BRANCH,
  DEVICE_ID,
  HARDWARE,
  ONLY,
  ROLLOUT_ID,
  SLOT,
  USER,
  VERSION,
  wholeNumber,
  withPaging,
} from './options.ts';

type Flag = readonly [flags: string, help: string, parse?: (text: string) => unknown];
type Row<Answer> = Answer extends (infer One)[] ? One : Answer;

interface RouteCommand<Route extends RouteSpec> {
  /** By default, the route's summary. */
  description?: string;
  /** By parameter: other words for its help, a whole flag of its own, or null to give it none. */
  flags?: Partial<Record<keyof Query<Route>, string | Flag | null>>;
  /** The columns of a table, or a function that prints the answer. */
  show: Columns<Row<Reply<Route>>> | ((answer: Reply<Route>, query: QueryInput<Route>) => void | Promise<void>);
}

/** The parameters that mean the same on every route. */
const USUAL_FLAGS: Partial<Record<string, Flag>> = {
  hardware: HARDWARE,
  slot: SLOT,
  branch: BRANCH,
  version: VERSION,
  deviceid: DEVICE_ID,
  rollout_id: ROLLOUT_ID,
  only: ONLY,
  user: USER,
  at: AT,
};

/** A command that makes one call. Each parameter of the route becomes a flag, and a list is fetched to its end. */
export function addRouteCommand<Route extends RouteSpec & { body?: never }>(
  group: Command,
  name: string,
  route: Route,
  { description = asHelp(route.summary), flags = {}, show }: RouteCommand<Route>,
): Command {
  const command = group.command(name).description(description);
  const isPaged = 'skip' in route.query.shape;
  const ownFlags: Partial<Record<string, string | Flag | null>> = flags;
  const attributes = new Map<string, string>();

  for (const [parameter, schema] of Object.entries<z.ZodType>(route.query.shape)) {
    const own = ownFlags[parameter];
    if (isPaged && (parameter === 'results' || parameter === 'skip')) attributes.set(parameter, parameter);
    else if (own !== null) {
      const option = optionOf(typeof own === 'object' ? own : flagFor(parameter, schema, own));
      command.addOption(option.makeOptionMandatory(!schema.safeParse(undefined).success));
      attributes.set(parameter, option.attributeName());
    }
  }

  return (isPaged ? withPaging(command) : command).action(async (given: Record<string, unknown>) => {
    const values = [...attributes].map(([parameter, attribute]) => [parameter, given[attribute]]);
    const query = Object.fromEntries(values) as QueryInput<Route>;
    const client = new StorageClient();
    const answer = await (isPaged ? client.list(route, query) : client.call(route, query));
    if (typeof show === 'function') await show(answer, query);
    else print(answer as object, show as Columns<object>);
  });
}

function flagFor(parameter: string, schema: z.ZodType, ownHelp: string | undefined): Flag {
  const usual = USUAL_FLAGS[parameter];
  if (usual) return [usual[0], ownHelp ?? usual[1], usual[2]];

  const { type, description = '' } = z.toJSONSchema(schema);
  const [name, help] = [`--${parameter.replaceAll('_', '-')}`, ownHelp ?? asHelp(description)];
  if (!help) throw new Error(`${name} has no help. Give the route's parameter "${parameter}" a .describe().`);
  if (type === 'boolean') return [name, help];
  return type === 'integer' ? [`${name} <n>`, help, wholeNumber] : [`${name} <text>`, help];
}

function optionOf([flags, help, parse]: Flag): Option {
  const option = new Option(flags, help);
  return parse ? option.argParser(parse) : option;
}

function asHelp(sentence: string): string {
  return sentence.charAt(0).toLowerCase() + sentence.slice(1);
}
