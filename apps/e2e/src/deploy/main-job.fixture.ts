import { hash, randomBytes } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { eventually, request } from '@pawl/test-servers';

const SLOT = '--hardware board --slot rootfs --version 1.0';

/**
 * Uploads an image, rolls it out, downloads it as a device and pauses it.
 * `pawl` runs the CLI with the given words, and `download` gives the bytes at a link.
 */
export async function doMainJob(file, pawl, download = async (url) => (await request(url)).bytes) {
  const image = randomBytes(5_000_000);
  writeFileSync(file, image, { mode: 0o644 });
  const cli = async (line, ...extra) => JSON.parse(await pawl([...line.split(' '), ...extra]));
  const polls = (status) =>
    eventually(async () => {
      const answer = await cli('device poll --hardware board --device-id unit-7');
      expect(answer).toMatchObject({ status });
      return answer;
    });

  await cli('hardware create --hardware board');
  await cli(`upload ${SLOT}`, file);
  const { id } = await cli(`rollout create ${SLOT} --branch stable`);
  await cli(`rollout expand --rollout-id ${id} --percent 100`);
  const [target] = (await polls(200)).slots;
  expect(hash('sha256', await download(target.url))).toBe(hash('sha256', image));
  await cli(`rollout pause --rollout-id ${id}`);
  await polls(204);
  return target;
}
