import { FleetKeys } from '@pawl/device-signature';
import { readSettings } from '@pawl/settings';
import { downloadLinks } from './images.ts';

const S3 = { PAWL_S3_URL: 'http://key:secret@127.0.0.1:9/firmware/fleet' };

it.each([
  [{}, /^http:\/\/127.0.0.1:7401\/firmware\/1.x\/images\/a\?expires=/],
  [{ ...S3, PAWL_DOWNLOAD_TTL: '60' }, /^http:\/\/127.0.0.1:9\/firmware\/fleet\/images\/a\?.*X-Amz-Expires=60&/],
  [
    { ...S3, PAWL_S3_PUBLIC_URL: 'https://s3.example.com' },
    /^https:\/\/s3.example.com\/firmware\/fleet\/images\/a\?X-Amz/,
  ],
  [{ ...S3, PAWL_CDN_URL: 'https://cdn.example.com/ota/' }, /^https:\/\/cdn.example.com\/ota\/images\/a$/],
])('builds a link from %j, with no request', async (env, link) => {
  expect(await downloadLinks(readSettings(env), new FleetKeys({ read: () => ['key'] })).url('images/a')).toMatch(link);
});
