import { hash, randomUUID } from 'node:crypto';
import {
  chainHash,
  CLOUD_EVENT,
  LOG_START,
  SCHEMA_VERSION,
  streamOf,
  type LoggedEvent,
  type PawlEvent,
} from '@pawl/events';

const BOARDS = 20;
const PARTS = 8;
const START = Date.parse('2020-01-01');

/** The first `length` events of a log in which twenty boards take turns to get a release. */
export function history(length: number): Iterable<LoggedEvent> {
  return logged(decisions().take(length));
}

export function* logged(events: Iterable<PawlEvent>): Generator<LoggedEvent> {
  let mark = LOG_START;
  for (const event of events) {
    const position = mark.position + 1;
    const time = new Date(START + position * 60_000).toISOString();
    const envelope = {
      id: randomUUID(),
      subject: streamOf(event),
      time,
      actor: 'admin',
      schemaversion: SCHEMA_VERSION,
    };
    const placed = { ...CLOUD_EVENT, ...event, ...envelope, position };
    mark = { position, hash: chainHash(mark.hash, placed) };
    yield { ...placed, ...mark };
  }
}

/** A release is 25 events and so is the start, so a round length ends between two releases. */
function* decisions(): Generator<PawlEvent> {
  for (let board = 0; board < BOARDS; board++)
    yield { type: 'hardware.created', data: { hardware: `board-${board}`, attrs: {} } };
  for (const branch of ['lab', 'canary', 'beta', 'field', 'factory'])
    yield { type: 'branch.created', data: { branch } };
  for (let number = 1; ; number++) {
    const hardware = `board-${number % BOARDS}`;
    yield* release(hardware, number);
    yield* assignments(hardware, number);
  }
}

function* release(hardware: string, number: number): Generator<PawlEvent> {
  const id = { hardware, slot: 'rootfs', version: `1.${number}` };
  const [upload_id, content_md5, content_sha256] = [randomUUID(), hash('md5', id.version), hash('sha256', id.version)];
  const nonce = content_md5.slice(0, 16);
  const upload = { upload_id, ...id, epoch: 0 };
  yield { type: 'upload.started', data: upload };
  for (let part = 1; part <= PARTS; part++) {
    const part_key = `parts/${upload_id}.${part}.${nonce}`;
    yield {
      type: 'upload.part_added',
      data: { upload_id, part, content_size: 2 ** 24, content_md5, content_crc32: part, part_key },
    };
  }
  const image = {
    content_size: PARTS * 2 ** 24,
    content_md5,
    content_sha256,
    image_key: `images/${upload_id}.${nonce}`,
  };
  yield { type: 'upload.completed', data: { ...upload, ...image } };
  yield { type: 'firmware.registered', data: { ...upload, ...image, version_seq: number } };

  const rollout = { rollout_id: number, ...id, branch: 'stable' };
  yield {
    type: 'rollout.created',
    data: { ...rollout, version_seq: number, epoch: 0, seed: content_md5, stepping_stone: false },
  };
  for (const percent of [1, 10]) yield { type: 'rollout.expanded', data: { ...rollout, percent } };
  yield { type: 'rollout.paused', data: { ...rollout, percent: 10 } };
  yield { type: 'rollout.resumed', data: { ...rollout, percent: 10 } };
  for (const percent of [50, 100]) yield { type: 'rollout.expanded', data: { ...rollout, percent } };
}

/** A batch of twenty devices and four single ones join a branch, and two leave it. */
function* assignments(hardware: string, number: number): Generator<PawlEvent> {
  const device = (index: number): string => `device-${number}-${index}`;
  const batch = Array.from({ length: 20 }, (_, index) => device(index));
  for (const deviceids of [batch, ...[20, 21, 22, 23].map((index) => [device(index)])]) {
    yield { type: 'branch.devices_added', data: { hardware, branch: 'testing', deviceids } };
  }
  for (const index of [0, 20]) yield { type: 'branch.device_removed', data: { hardware, deviceid: device(index) } };
}
