// Records what this release stores, and what it then answers: npm run stored-data -- NAME
import { cpSync, existsSync, globSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Firmware } from '@pawl/api';
import { Client, eventually, findSystemPostgres, postgresTool, Sandbox } from '@pawl/test-servers';
import { OidcProvider } from '@pawl/test-servers/oidc';
import { pollOf, STORAGE_QUESTIONS } from './questions.ts';
import { ask, STORED_DATA, type Question, type Recording } from './recording.ts';
import * as story from './story.ts';

const { BOARD, SIGNED } = story;
const secrets = {
  PAWL_ADMIN_TOKEN: 'example-admin-token',
  PAWL_FLEET_KEY: 'example-fleet-key-1 example-fleet-key-2 example-fleet-key-3',
};

const [name] = process.argv.slice(2);
if (!name) throw new Error('Name the recording after its release: npm run stored-data -- 1.2.0');
const folder = join(STORED_DATA, name);
if (existsSync(folder)) throw new Error(`${folder} exists, and a recording never changes. Choose another name.`);
if (!findSystemPostgres()) throw new Error("It needs Debian's Postgres, for pg_dump: apt install postgresql");

const sandbox = new Sandbox();
try {
  const postgres = await sandbox.postgres(findSystemPostgres());
  const provider = await sandbox.adopt(new OidcProvider('http://127.0.0.1/sign-in')).start();
  const api = new Client(
    await sandbox.serve([], {
      ...secrets,
      ...provider.settings,
      PAWL_DATABASE_URL: postgres.url,
      PAWL_WEBHOOK_ALLOW: '127.0.0.1',
    }),
  );
  const polls: Question[] = [];

  await story.releaseFirmware(api);
  await story.releaseSignedFirmware(api, sandbox);
  await story.shipSet(api);
  await story.selectDevices(api);
  await story.rotateFleetKeys(api, async () => {
    for (const deviceid of ['old-key', 'stolen']) polls.push(await pollOf(api, BOARD, deviceid));
  });
  await story.sortDevices(api);
  const revokedToken = await story.admitPeople(api, sandbox);
  await story.signInAndOut(api, provider);
  await story.hearFromDevices(api);
  for (const deviceid of ['007', 'kök-1', 'unit*7', 'a', 'b', 'c', 'd', 'e', 'f']) {
    polls.push(await pollOf(api, BOARD, deviceid, '1.0'));
  }
  polls.push(await pollOf(api, BOARD, 'ahead', '3.0'), await pollOf(api, SIGNED, 'a'));

  await eventually(async () => {
    const { length } = (await api.ok<Firmware[]>('GET firmware/list')).filter(({ pruned_at }) => !pruned_at);
    const files = globSync('*/*', { cwd: sandbox.path('data/store') });
    if (files.length !== length) throw new Error(`The sweeper has left ${files.join(', ')}.`);
  });
  const log = (await api.send('GET log/export')).bytes;
  const dump = await postgresTool('pg_dump', '--schema=pawl_*', '--no-owner', '--no-privileges', postgres.url);
  const recording: Recording = { secrets, revokedToken, answers: [] };
  for (const question of [...STORAGE_QUESTIONS, ...polls]) {
    recording.answers.push({ ...question, ...(await ask(api, question)) });
  }

  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, 'log.jsonl'), log);
  writeFileSync(join(folder, 'dump.sql'), dump);
  writeFileSync(join(folder, 'answers.json'), `${JSON.stringify(recording, undefined, 1)}\n`);
  cpSync(sandbox.path('data/store/images'), join(folder, 'store/images'), { recursive: true });
  console.log(`Recorded ${folder}`);
} finally {
  await sandbox.close();
}
