import { cpSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { eventSchemas } from '@pawl/events';
import { Client, describeWith, eventually, postgresTool, Sandbox } from '@pawl/test-servers';
import { answers, expectProblem, runCli } from '../pawl.fixture.ts';
import { ask, STORED_DATA } from './recording.ts';

const releases = readdirSync(STORED_DATA);
const read = (release, file) => readFileSync(join(STORED_DATA, release, file), 'utf8');

// Only S3 leads to these, and the stored data is a folder's. They matter only while their upload is open.
const ONLY_ON_S3 = ['upload.image_opened', 'upload.part_reserved', 'upload.image_sealed'];

it('the stored data has every type of event', () => {
  const lines = releases.flatMap((release) => read(release, 'log.jsonl').trim().split('\n'));
  expect(new Set([...lines.map((line) => JSON.parse(line).type), ...ONLY_ON_S3])).toEqual(
    new Set(Object.keys(eventSchemas)),
  );
});

for (const release of releases) {
  describeWith(['postgres', 'nats', 'systemPostgres'], `what release ${release} stored`, () => {
    const recording = JSON.parse(read(release, 'answers.json'));
    const sandbox = new Sandbox();
    beforeEach(() => cpSync(join(STORED_DATA, release, 'store'), sandbox.path('data/store'), { recursive: true }));
    afterEach(() => sandbox.close());

    /** A later release may add fields. */
    async function expectAnswers(api, recorded) {
      for (const { status, body, ...question } of recorded) {
        const expected = { path: question.path, status, ...(body && { body }) };
        const check = async () => expect({ ...question, ...(await ask(api, question)) }).toMatchObject(expected);
        // An edge holds devices until it has been through an import.
        await (question.path.startsWith('/v2/') ? check() : eventually(check));
      }
      expectProblem(await api.holding(recording.revokedToken).send('GET auth/whoami'), 401, 'unauthorized', /revoked/);
    }

    async function expectToGoOn(api) {
      const [newest] = await api.ok('GET firmware/list', { hardware: 'board', slot: 'rootfs' });
      await api.rollOut({ hardware: 'board', slot: 'rootfs', version: 'next', epoch: 1 }, 100);
      const [offer] = await answers(api, ['board', 'a', 'rootfs', 'board-rootfs/1.0'], 'next');
      expect(offer.version_seq).toBeGreaterThan(newest.version_seq);
      expect(await api.ok('GET log/verify')).toMatchObject({ intact: true });
    }

    function serve(settings) {
      return sandbox.serve([], { ...recording.secrets, ...settings }).then((server) => new Client(server));
    }

    it('opens as a database dump', async () => {
      const { url } = await sandbox.postgres();
      await postgresTool('psql', '--set=ON_ERROR_STOP=1', `--file=${join(STORED_DATA, release, 'dump.sql')}`, url);
      expect(await runCli({ PAWL_DATABASE_URL: url }, 'migrate')).toMatchObject({ code: 0 });

      const api = await serve({ PAWL_DATABASE_URL: url });
      await expectAnswers(api, recording.answers);
      await expectToGoOn(api);
    });

    it('opens as an exported log', async () => {
      const api = await serve();
      await api.ok('POST log/import', {}, { body: read(release, 'log.jsonl') });
      await expectAnswers(
        api,
        recording.answers.filter(({ needsTelemetry }) => !needsTelemetry),
      );
      await expectToGoOn(api);
    });
  });
}
