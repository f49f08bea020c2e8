// What a route needs beside its declaration. This starts no server, and each failure says what to add.
import 'reflect-metadata';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { RequestMethod } from '@nestjs/common';
import { routes } from '@pawl/api';
import { readSettings } from '@pawl/settings';
import { REPOSITORY } from '@pawl/test-servers';
import { parse } from 'yaml';
import { storageServices } from '../../server/src/storage-services.ts';
import { GUARDED, OPEN } from './route-walk.fixture.ts';

const CHART = 'infra/helm/pawl/templates/_services.tpl';

const declared = Object.entries(routes).flatMap(([name, { methods, path }]) =>
  methods.map((method) => ({ name, path, call: `${method} ${path}` })),
);

/** The controllers or imports of a Nest module, whether it is a class or a dynamic module. */
const partsOf = (module, kind) => [
  ...(module[kind] ?? []),
  ...(Reflect.getMetadata(kind, module.module ?? module) ?? []),
];
const controllersOf = (module) => [
  ...partsOf(module, 'controllers'),
  ...partsOf(module, 'imports').flatMap(controllersOf),
];

const callsOf = ({ prototype }) =>
  Object.getOwnPropertyNames(prototype)
    .map((name) => ['method', 'path'].map((key) => Reflect.getMetadata(key, prototype[name])))
    .map(([method, path]) => `${RequestMethod[method]} ${path}`);

const serviceOf = new Map(
  Object.entries(storageServices(readSettings({}))).flatMap(([service, { module }]) =>
    controllersOf(module)
      .flatMap(callsOf)
      .map((call) => [call, service]),
  ),
);

describe('every declared route', () => {
  it('has a handler', () => {
    const advice = declared
      .filter(({ call }) => !serviceOf.has(call))
      .map(({ name }) => `Add a method with @Route(routes.${name}) to a controller that its service's module lists.`);
    expect(advice).toEqual([]);
  });

  it('is sent to its own service by the chart', () => {
    const [, table] = /define "pawl.services" -}}(.*?)\n\n/s.exec(readFileSync(join(REPOSITORY, CHART), 'utf8'));
    const longestFirst = Object.entries(parse(table.replace(/{{.*?}}/g, '')))
      .flatMap(([service, { paths, second }]) => (second?.paths ?? paths).map((prefix) => ({ service, prefix })))
      .sort((one, other) => other.prefix.length - one.prefix.length);
    const advice = declared
      .filter(({ call }) => serviceOf.has(call))
      .filter(
        ({ call, path }) => longestFirst.find(({ prefix }) => path.startsWith(prefix)).service !== serviceOf.get(call),
      )
      .map(({ call, path }) => `Give ${serviceOf.get(call)} a prefix of ${path} in ${CHART}.`);
    expect(advice).toEqual([]);
  });

  it('is in the walk that tries each role on it', () => {
    const advice = declared
      .filter(({ call }) => !OPEN.includes(call))
      .map(({ call }) => call.replace('/v2/', ''))
      .filter((call) => !(call in GUARDED))
      .map((call) => `Say who may call '${call}' in apps/e2e/src/route-walk.fixture.ts.`);
    expect(advice).toEqual([]);
  });
});
