import { request } from '@pawl/test-servers';

/** Fetches the console as a browser would: a view, and each file that its page names. */
export async function expectConsole(origin) {
  for (const view of ['/', '/rollouts/1']) {
    const { status, bytes } = await request(origin + view);
    expect([view, status]).toEqual([view, 200]);
    const files = [...String(bytes).matchAll(/ (?:src|href)="([^"]+)"/g)].map(([, path]) => path);
    expect(files).toContainEqual(expect.stringMatching(/\.js$/));
    for (const file of files)
      expect([file, (await request(new URL(file, origin + view).href)).status]).toEqual([file, 200]);
  }
}
