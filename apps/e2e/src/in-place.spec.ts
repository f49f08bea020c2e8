import { hash, randomBytes } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { S3Store } from '@pawl/image-store';
import { readSettings } from '@pawl/settings';
import {
  buildLastRelease,
  Client,
  describeWith,
  eventually,
  md5,
  PAWL,
  Program,
  READY,
  request,
  Sandbox,
} from '@pawl/test-servers';
import { FaultyS3 } from '@pawl/test-servers/faulty-s3';
import { Minio } from '@pawl/test-servers/minio';
import { Client as S3Client } from 'minio';
import { expectProblem, openLog } from './pawl.fixture.ts';

const MiB = 2 ** 20;
const [A, B, OTHER, TAIL] = [8 * MiB, 8 * MiB, 5 * MiB, 1000].map((size) => randomBytes(size));
const CONTENTS = [A, B, TAIL];
const ADD_PART = 'PUT firmware/upload/add_part';
const FINISH = 'POST firmware/upload/finish';
const SERVERS = {
  s3: (sandbox) => sandbox.s3(),
  minio: (sandbox) => sandbox.adopt(new Minio(sandbox.path('minio'))).start(),
};

for (const [component, startS3] of Object.entries(SERVERS)) {
  describeWith(
    ['postgres', 'nats', 'lastRelease', component],
    `parts that are written in place, on ${component}`,
    () => {
      const sandbox = new Sandbox();
      let proxy, env, images, bucket, log, oldPawl, old, api, replica, release;
      let count = 0;

      async function startUploadService(pawl) {
        const settings = await sandbox.settings(env);
        const program = await sandbox.adopt(new Program([...pawl, 'serve', 'upload'], settings)).waitFor(READY);
        return new Client({ program, env: settings, storageUrl: `http://127.0.0.1:${settings.PAWL_STORAGE_PORT}` });
      }

      beforeAll(async () => {
        oldPawl = [process.execPath, join(await buildLastRelease(), 'apps/cli/bin/pawl.js')];
        const [postgres, nats, s3] = await Promise.all([sandbox.postgres(), sandbox.nats(), startS3(sandbox)]);
        const { accessKey, secretKey, port, region = 'us-east-1' } = s3;
        const url = (at) =>
          `http://${accessKey}:${encodeURIComponent(secretKey)}@127.0.0.1:${at}/firmware?region=${region}`;
        proxy = await sandbox.adopt(new FaultyS3(port)).start();
        env = {
          PAWL_DATABASE_URL: postgres.url,
          PAWL_NATS_URL: nats.url,
          PAWL_S3_URL: url(proxy.port),
          PAWL_ADMIN_TOKEN: randomBytes(16).toString('hex'),
          PAWL_FLEET_KEY: randomBytes(16).toString('hex'),
        };
        // First, since it can't start on a database that a later release has migrated.
        old = await startUploadService(oldPawl);
        api = new Client(await sandbox.serve([], env));
        replica = await startUploadService(PAWL);
        log = await openLog(sandbox, postgres.url);
        images = new S3Store(readSettings({ ...env, PAWL_S3_URL: url(port) }).PAWL_S3_URL);
        bucket = new S3Client({ endPoint: '127.0.0.1', port, useSSL: false, accessKey, secretKey, region });
        writeFileSync(sandbox.path('image'), Buffer.concat(CONTENTS));
        await api.ok('POST hardware/create', { hardware: 'board' });
      }, 600_000);
      beforeEach(() => (release = { hardware: 'board', slot: 'rootfs', version: String(++count) }));
      afterEach(() => expect(proxy.planned.splice(0)).toEqual([]));
      afterAll(() => sandbox.close());

      const start = async () => (await api.ok('PUT firmware/upload/start', release)).id;
      const inPlace = (body, digest = md5(body)) => ({ body, headers: { 'content-md5': digest, 'x-pawl-parts': '3' } });
      const send = (id, part, body, via = api) => via.ok(ADD_PART, { id, part }, inPlace(body));
      const sendAll = (id, via = api) => Promise.all(CONTENTS.map((body, index) => send(id, index + 1, body, via)));
      const finish = (id, json, via = api) => via.ok(FINISH, { id }, { json });
      const seen = (pattern) => proxy.requests.filter((line) => new RegExp(pattern).test(line));
      const blockWrites = (id) => seen(`^PUT /firmware/images/${id}.*partNumber`);
      const reads = (id) => seen(`^GET /firmware/\\w+/${id}[^?]*$`);
      const openedBy = async (id) => (await log.stream(`parts/${id}/image`))[0]?.data;

      /** Runs `act` once S3 has carried out such a request, and before Pawl hears of it. */
      function after(pattern, act) {
        const fault = async (_, response, forward) => {
          const answer = await forward();
          await act();
          answer.pipe(response.writeHead(answer.statusCode, answer.headers));
        };
        proxy.planned.push({ pattern, fault });
      }

      async function killReplicaAfter(pattern, call) {
        after(pattern, () => replica.server.program.stop('SIGKILL'));
        await expect(call()).rejects.toThrow('fetch failed');
        replica = await startUploadService(PAWL);
      }

      async function runCli(pawl, { server, token }, ...flags) {
        const line = `upload --hardware board --slot rootfs --version ${release.version}`.split(' ');
        const cli = new Program([...pawl, ...line, ...flags, sandbox.path('image')], {
          PAWL_URL: server.storageUrl,
          PAWL_TOKEN: token,
        });
        if ((await cli.exited) !== 0) throw new Error(cli.stderr);
        return { firmware: JSON.parse(cli.stdout), stderr: cli.stderr };
      }

      /** MinIO lists an unfinished upload only by its exact key, so each key that Pawl has started is asked for. */
      async function expectOnlyStored(id, keys) {
        const started = seen(`^POST /firmware/images/${id}.*\\?uploads`).map((line) => /images[^?]+/.exec(line)[0]);
        await eventually(async () => {
          // The old service may have taken the event that wakes a sweeper. Any finish starts a round.
          await api.upload({ hardware: 'board', slot: 'other', version: randomBytes(4).toString('hex') });
          const objects = await bucket.listObjectsV2('firmware', '', true).toArray();
          expect(objects.map(({ name }) => name).filter((name) => name.includes(id))).toEqual(keys);
          for (const key of started) expect(await bucket.findUploadId('firmware', key)).toBeUndefined();
        });
      }

      async function expectImage({ id, ...firmware }, contents = CONTENTS) {
        const image = Buffer.concat(contents);
        const digests = { content_md5: md5(image), content_sha256: hash('sha256', image) };
        expect(firmware).toMatchObject({ ...digests, content_size: image.length });
        const history = await log.stream(`firmware/board/rootfs/${release.version}`);
        expect(history.map(({ type }) => type)).toEqual(['upload.started', 'upload.completed', 'firmware.registered']);
        await expectOnlyStored(id, [history[2].data.image_key]);
        expect(hash('sha256', (await request(firmware.download_url)).bytes)).toBe(digests.content_sha256);
      }

      it("writes each of the CLI's bytes once, and reads none", async () => {
        const { firmware } = await runCli(PAWL, api, '--parallel', '1');
        expect([blockWrites(firmware.id).length, seen(`/parts/${firmware.id}`), reads(firmware.id)]).toEqual([
          3,
          [],
          [],
        ]);
        await expectImage(firmware);
      });

      it('reads the image back for its digests if the parts went through two replicas', async () => {
        const id = await start();
        const parts = await Promise.all([send(id, 1, A), send(id, 2, B, replica), send(id, 3, TAIL)]);
        const firmware = await finish(id, parts, replica);
        expect(blockWrites(id)).toHaveLength(3);
        expect(reads(id)).toHaveLength(3);
        await expectImage(firmware);
      });

      it('lets neither a damaged copy nor a repeat reach an acknowledged block', async () => {
        const id = await start();
        expectProblem(await api.send(ADD_PART, { id, part: 1 }, inPlace(B, md5(A))), 400, 'md5-mismatch');
        const parts = await sendAll(id);
        expectProblem(await api.send(ADD_PART, { id, part: 1 }, inPlace(B, md5(A))), 400, 'md5-mismatch');
        await send(id, 1, A, replica);
        await expectImage(await finish(id, parts));
        expect(blockWrites(id)).toHaveLength(3);
      });

      it('keeps an acknowledged block when a rival with other bytes dies', async () => {
        const id = await start();
        const parts = await sendAll(id);
        await killReplicaAfter(new RegExp(`^PUT .*${id}`), () => send(id, 2, OTHER, replica));
        await expectImage(await finish(id, parts));
      });

      it.each([
        ['a part is replaced by other bytes', [OTHER, B, TAIL], (id) => send(id, 1, OTHER)],
        ['a part in the middle becomes small', [A, TAIL, TAIL], (id) => send(id, 2, TAIL)],
        ['there is one more part than announced', [A, B, TAIL, OTHER], (id) => send(id, 4, OTHER)],
      ])('copies the image together if %s', async (_, contents, change) => {
        const id = await start();
        const parts = await sendAll(id);
        const part = await change(id);
        parts[part.part_id - 1] = part;
        await expectImage(await finish(id, parts), contents);
      });

      it('keeps a part whose block was written just before a finish without it', async () => {
        const id = await start();
        const parts = [await send(id, 1, A), await send(id, 2, B)];
        const [isJoined, isAcknowledged] = [Promise.withResolvers(), Promise.withResolvers()];
        let early;
        after(/partNumber=3/, () => {
          early = replica.send(FINISH, { id }, { json: parts });
          return isJoined.promise;
        });
        after(/^POST .*uploadId/, () => (isJoined.resolve(), isAcknowledged.promise));
        const last = await send(id, 3, TAIL);
        isAcknowledged.resolve();
        expectProblem(await early, 400, 'parts-mismatch', /Part 3 was uploaded/);
        await expectImage(await finish(id, [...parts, last]));
      });

      it('joins the acknowledged blocks although a failed attempt has left one between them', async () => {
        const id = await start();
        const [first, last] = await Promise.all([send(id, 1, A), send(id, 3, TAIL)]);
        await killReplicaAfter(/partNumber=2/, () => send(id, 2, OTHER, replica));
        await expectImage(await finish(id, [first, await send(id, 2, B), last]));
      });

      it('gives two finishes at once the same firmware', async () => {
        const id = await start();
        const parts = await sendAll(id);
        const [one, other] = await Promise.all([finish(id, parts), finish(id, parts, replica)]);
        expect(other).toEqual({ ...one, download_url: expect.any(String) });
        await expectImage(one);
      });

      it.each([
        ['the start of the image', /^POST .*images.*\?uploads/],
        ['a block', /partNumber=2/],
        ['the join', /^POST .*uploadId/],
      ])('resumes after a kill that follows %s, and copies nothing', async (_, pattern) => {
        const id = await start();
        await killReplicaAfter(pattern, async () => {
          const parts = [];
          for (const body of CONTENTS) parts.push(await send(id, parts.length + 1, body, replica));
          await finish(id, parts, replica);
        });
        await expectImage((await runCli(PAWL, api)).firmware);
        expect(await images.list('images', id)).toEqual([(await openedBy(id)).image_key]);
      });

      it('leaves nothing of a start whose answer was lost', async () => {
        proxy.plan(/^POST .*images.*\?uploads/, 'a lost answer');
        await expectImage((await runCli(PAWL, api, '--parallel', '1')).firmware);
      });

      it('has the CLI send its parts again if the bucket has dropped the blocks', async () => {
        const id = await start();
        await send(id, 1, A);
        const { image_key, multipart_id } = await openedBy(id);
        await bucket.abortMultipartUpload('firmware', image_key, multipart_id);
        const { firmware, stderr } = await runCli(PAWL, api);
        expect(stderr).toContain('Sending them again');
        await expectImage(firmware);
      });

      it('frees the blocks of a deleted upload', async () => {
        const id = await start();
        await sendAll(id);
        await old.ok('DELETE firmware/upload/delete', { id });
        await expectOnlyStored(id, []);
      });

      describe('beside the last release', () => {
        it("takes that release's CLI, and is taken by its server", async () => {
          await expectImage((await runCli(oldPawl, api)).firmware);
          release.version += '.1';
          await expectImage((await runCli(PAWL, old)).firmware);
        });

        it('joins parts that went through both, after the old one has failed to', async () => {
          const id = await start();
          const parts = [await send(id, 1, A), await send(id, 2, B, old), await send(id, 3, TAIL)];
          expectProblem(await old.send(FINISH, { id }, { json: parts }), 400, 'parts-mismatch');
          await expectImage(await finish(id, parts));
        });

        it('has the CLI finish through the old one what was begun in place', async () => {
          await sendAll(await start());
          await expectImage((await runCli(PAWL, old)).firmware);
        });
      });
    },
  );
}
