import { JSON_LINES } from '@pawl/events';
import { deviceId, ENROL_PATH, enrolBody, name, REPORT_PATH, reportBody } from '@pawl/protocol';
import { z } from 'zod';
import { deviceKey } from './access-resources.ts';
import { keyHeader, takesKey } from './idempotency.ts';
import { LIMITS } from './limits.ts';
import { PROBLEM_JSON, PROBLEM_STATUS, problemSchema, type ProblemCode } from './problem.ts';
import { PROTOBUF } from './protobuf.ts';
import { SUIT_ENVELOPE, targetState } from './resources.ts';
import type { Lines, Message, RouteSpec } from './route.ts';
import { MANIFEST_PATH, routes, TARGET_STATE_PATH } from './routes/index.ts';

type Json = Record<string, unknown>;

const UPDATER = { tags: ['updater'], servers: [{ url: 'http://127.0.0.1:7401' }], security: [{ deviceSignature: [] }] };

/** Describes both APIs, from the declarations that the services validate with. */
export function openApiDocument(): Json {
  const schemas: Json = {};
  const paths: Json = {};
  for (const [id, route] of Object.entries<RouteSpec>(routes)) {
    paths[route.path] = Object.fromEntries(
      route.methods.map((method, index) => [
        method.toLowerCase(),
        operation(index ? `${id}ByPut` : id, route, schemas),
      ]),
    );
  }
  paths[TARGET_STATE_PATH] = { get: targetStateOperation(schemas) };
  paths[`${MANIFEST_PATH}{sha256}`] = { get: manifestOperation(schemas) };
  paths[REPORT_PATH] = { post: reportOperation(schemas) };
  paths[ENROL_PATH] = { post: enrolOperation(schemas) };

  return {
    openapi: '3.1.0',
    info: { title: 'Pawl', version: '2', description: 'The Storage API (port 7400) and the Updater API (port 7401).' },
    security: [{ bearer: [] }, { ticket: [] }],
    paths,
    components: {
      schemas,
      parameters: { IdempotencyKey: { ...parameters(keyHeader, 'header', schemas)[0], name: 'Idempotency-Key' } },
      headers: { Replayed: { description: 'Present if this is the answer to a repeat', schema: { const: 'true' } } },
      securitySchemes: {
        bearer: { type: 'http', scheme: 'bearer' },
        ticket: { type: 'apiKey', in: 'header', name: 'X-Ya-User-Ticket' },
        deviceSignature: { type: 'apiKey', in: 'header', name: 'X-YFirmware-Signature' },
      },
    },
  };
}

function operation(operationId: string, route: RouteSpec, schemas: Json): Json {
  const problems: ProblemCode[] = [
    'bad-parameter',
    'unauthorized',
    'forbidden',
    'unavailable',
    'log-behind',
    ...route.problems,
  ];
  if (route.methods[0] !== 'GET') problems.push('contention');
  const isKeyed = takesKey(route);
  if (isKeyed) problems.push('idempotency-key-reused');
  if (route.headers ?? isKeyed) problems.push('bad-header');
  if (route.body) problems.push('bad-body', 'body-too-large');
  return {
    operationId,
    summary: route.summary,
    tags: [route.path.split('/').at(-2)],
    ...(route.permission === 'none' ? { security: [] } : { 'x-permission': route.permission }),
    parameters: [
      ...parameters(route.query, 'query', schemas),
      ...parameters(route.headers, 'header', schemas),
      ...(isKeyed ? [{ $ref: '#/components/parameters/IdempotencyKey' }] : []),
    ],
    ...(route.body && { requestBody: requestBody(route.body, schemas) }),
    responses: {
      [route.status ?? 200]: {
        description: 'Done',
        ...(isKeyed && { headers: { 'Idempotent-Replayed': { $ref: '#/components/headers/Replayed' } } }),
        content: content(route.response, schemas),
      },
      ...problemResponses(problems, schemas),
    },
  };
}

function targetStateOperation(schemas: Json): Json {
  const slots = z.string().describe(`Up to ${LIMITS.slotsPerPoll} slot names, separated by commas`);
  const userAgent = z.string().optional().describe('Installed versions, as <hardware>-<slot>/<version> tokens');
  return {
    operationId: 'targetState',
    summary: 'What a device should run',
    ...UPDATER,
    parameters: [
      ...parameters(z.object({ hardware: name, deviceid: deviceId, slots }), 'query', schemas),
      ...parameters(z.object({ 'User-Agent': userAgent }), 'header', schemas),
    ],
    responses: {
      200: {
        description: 'The slots that have a target',
        content: { 'application/json': { schema: jsonSchema(targetState, schemas) } },
      },
      204: { description: 'Keep what is installed' },
      ...problemResponses(
        ['bad-parameter', 'bad-signature', 'device-blocked', 'no-target', 'unavailable', 'overloaded'],
        schemas,
      ),
    },
  };
}

function manifestOperation(schemas: Json): Json {
  return {
    operationId: 'manifest',
    summary: 'The signed manifest that a manifest_url names',
    ...UPDATER,
    security: [],
    parameters: parameters(z.object({ sha256: z.string() }), 'path', schemas),
    responses: {
      200: { description: 'A SUIT envelope', content: { [SUIT_ENVELOPE]: {} } },
      ...problemResponses(['firmware-not-found', 'unavailable'], schemas),
    },
  };
}

function enrolOperation(schemas: Json): Json {
  const problems: ProblemCode[] = [
    'bad-parameter',
    'bad-body',
    'bad-enrolment-token',
    'device-blocked',
    'device-claimed',
    'body-too-large',
    'too-many-claims',
    'unavailable',
    'overloaded',
  ];
  return {
    operationId: 'enrol',
    summary: "Trade an enrolment token for the device's own key",
    ...UPDATER,
    security: [],
    parameters: parameters(z.object({ hardware: name, deviceid: deviceId }), 'query', schemas),
    requestBody: { required: true, content: { 'application/json': { schema: jsonSchema(enrolBody, schemas) } } },
    responses: {
      200: { description: 'The key', content: { 'application/json': { schema: jsonSchema(deviceKey, schemas) } } },
      ...problemResponses(problems, schemas),
    },
  };
}

function reportOperation(schemas: Json): Json {
  const problems = [
    'bad-parameter',
    'bad-body',
    'unknown-hardware',
    'bad-signature',
    'device-blocked',
    'body-too-large',
    'too-many-reports',
    'unavailable',
    'overloaded',
  ] as const;
  return {
    operationId: 'report',
    summary: 'Tell how an update is going',
    ...UPDATER,
    parameters: parameters(z.object({ hardware: name, deviceid: deviceId }), 'query', schemas),
    requestBody: { required: true, content: { 'application/json': { schema: jsonSchema(reportBody, schemas) } } },
    responses: { 204: { description: 'Stored' }, ...problemResponses([...problems], schemas) },
  };
}

function parameters(object: z.ZodObject | undefined, place: string, schemas: Json): Json[] {
  return Object.entries<z.ZodType>(object?.shape ?? {}).map(([key, schema]) => ({
    name: key,
    in: place,
    required: isRequired(schema),
    schema: jsonSchema(schema, schemas),
  }));
}

function requestBody(body: NonNullable<RouteSpec['body']>, schemas: Json): Json {
  if (body === 'lines') return { required: true, content: { [JSON_LINES]: {} } };
  if (typeof body === 'string') {
    const [limit, type] =
      body === 'bytes' ? [LIMITS.partBytes, 'application/octet-stream'] : [LIMITS.manifestBytes, SUIT_ENVELOPE];
    return { required: true, description: `At most ${limit} bytes`, content: { [type]: {} } };
  }
  return {
    required: isRequired(body.json),
    description: `At most ${body.maxBytes} bytes`,
    content: content(body, schemas),
  };
}

function content(message: Message | Lines, schemas: Json): Json {
  if ('lines' in message) return { [JSON_LINES]: { schema: jsonSchema(message.json, schemas) } };
  const { json, proto } = message;
  return {
    'application/json': { schema: jsonSchema(json, schemas) },
    [PROTOBUF]: { schema: { type: 'string', format: 'binary', description: proto.typeName } },
  };
}

function problemResponses(codes: ProblemCode[], schemas: Json): Json {
  const problem = { [PROBLEM_JSON]: { schema: jsonSchema(problemSchema, schemas) } };
  const byStatus = [...Map.groupBy(codes, (code) => PROBLEM_STATUS[code])];
  return Object.fromEntries(
    byStatus.map(([status, group]) => [status, { description: group.join(', '), content: problem }]),
  );
}

function isRequired(schema: z.ZodType): boolean {
  return !schema.safeParse(undefined).success;
}

/** Moves the named schemas that `schema` uses into `schemas`, and refers to them there. */
function jsonSchema(schema: z.ZodType, schemas: Json): unknown {
  const wrapped = z.toJSONSchema(z.object({ schema }), {
    override: ({ jsonSchema: node }) => {
      // A later release may add fields.
      if (node.additionalProperties === false) delete node.additionalProperties;
    },
  });
  const { $defs, properties } = JSON.parse(JSON.stringify(wrapped).replaceAll('#/$defs/', '#/components/schemas/')) as {
    $defs?: Json;
    properties: Json;
  };
  Object.assign(schemas, $defs);
  return properties.schema;
}
