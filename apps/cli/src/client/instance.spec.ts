import { DataFolder } from '@pawl/settings';
import { Sandbox } from '@pawl/test-servers';
import { findInstance } from './instance.ts';

const sandbox = new Sandbox();
const folder = new DataFolder(sandbox.path('data'));
const token = folder.adminToken();
folder.saveAddresses({ storage_url: 'http://127.0.0.1:1', updater_url: 'http://127.0.0.1:2' });
afterAll(() => sandbox.close());

const find = (env) => findInstance({ PAWL_DATA_DIR: folder.path, HOME: sandbox.path('home'), ...env });

it('prefers a port that is set to the one that was saved', () => {
  expect(find({ PAWL_STORAGE_PORT: '3' })).toMatchObject({
    storageUrl: 'http://127.0.0.1:3',
    updaterUrl: 'http://127.0.0.1:2',
  });
});

it('gives the local admin token to its own instance alone', async () => {
  expect(await find({ PAWL_URL: 'http://localhost:1' }).ticket()).toBe(token);
  await expect(find({ PAWL_URL: 'http://localhost:4' }).ticket()).rejects.toThrow('Set PAWL_TOKEN');
  await expect(find({ PAWL_URL: 'https://pawl.example.com' }).ticket()).rejects.toThrow('Set PAWL_TOKEN');
  expect(await find({ PAWL_URL: 'https://pawl.example.com', PAWL_TOKEN: 'mine' }).ticket()).toBe('mine');
});
