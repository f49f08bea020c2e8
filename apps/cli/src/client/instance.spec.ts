import { DataFolder } from '@pawl/settings';
import { Sandbox } from '@pawl/test-servers';
import { findInstance } from './instance.ts';

const sandbox = new Sandbox();
const folder = new DataFolder(sandbox.path('data'));
const token = folder.secret('admin-token');
folder.saveAddresses({ storage_url: 'http://127.0.0.1:1', updater_url: 'http://127.0.0.1:2' });
afterAll(() => sandbox.close());

const find = (env) => findInstance({ PAWL_DATA_DIR: folder.path, ...env });

it('prefers a port that is set to the one that was saved', () => {
  expect(find({ PAWL_STORAGE_PORT: '3' })).toMatchObject({
    storageUrl: 'http://127.0.0.1:3',
    updaterUrl: 'http://127.0.0.1:2',
  });
});

it('gives the local admin token to this machine alone', () => {
  expect(find({ PAWL_URL: 'http://localhost:4' }).token()).toBe(token);
  expect(() => find({ PAWL_URL: 'https://pawl.example.com' }).token()).toThrow('Set PAWL_TOKEN');
  expect(find({ PAWL_URL: 'https://pawl.example.com', PAWL_TOKEN: 'mine' }).token()).toBe('mine');
});
