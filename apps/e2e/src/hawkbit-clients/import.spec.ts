import { writeFileSync } from 'node:fs';
import { describeWith, eventually, request } from '@pawl/test-servers';
import { runCli, usePawl } from '../pawl.fixture.ts';

const TOKENS = ['Qm7SECRETa1b2c3d4e5f6g7h8i9j0kLm', 'Zx9SECRETn1o2p3q4r5s6t7u8v9w0xYz'];
const CSV = `Controller ID;Security token;Version\r\n007;${TOKENS[0]};1.10\r\nkök-1;${TOKENS[1]};\r\n`;

describeWith(['postgres', 'nats'], 'pawl hawkbit import', () => {
  const pawl = usePawl();
  const enable = () => pawl.api.ok('POST hawkbit/enable', { hardware: pawl.hardware });
  const devices = () => pawl.api.ok('GET hawkbit/devices', { hardware: pawl.hardware });

  async function importing(content, ...flags) {
    const file = pawl.sandbox.path('targets.csv');
    writeFileSync(file, content);
    const result = await runCli(pawl.server.env, `hawkbit import ${file} --hardware ${pawl.hardware}`, ...flags);
    expect(result.stdout + result.stderr).not.toContain('SECRET');
    return result;
  }

  it('lets each device in with its own token, and warns of versions that the rules will not know', async () => {
    await enable();
    const { json, stderr } = await importing(Buffer.from(`\uFEFF${CSV}`, 'utf16le'));
    expect(json).toEqual({ hardware: pawl.hardware, devices: 2 });
    expect(stderr).toMatch(
      /1 of 2 devices have no version.*\n.*1 of 2 devices run a version that Pawl has no firmware/,
    );
    expect(await devices()).toMatchObject([{ deviceid: '007', version: '1.10' }, { deviceid: 'kök-1' }]);

    const poll = async (token) => {
      const headers = { authorization: `TargetToken ${token}` };
      return (await request(`${pawl.server.updaterUrl}/${pawl.hardware}/controller/v1/kök-1`, { headers })).status;
    };
    await eventually(async () => expect(await poll(TOKENS[1])).toBe(200));
    expect(await poll(TOKENS[0])).toBe(401);
  });

  it('changes nothing in a dry run, and says what would stop the import', async () => {
    const { code, json, stderr } = await importing(CSV, '--dry-run', '--installed', '1.2');
    expect([code, ...json.map(({ deviceid, version }) => `${deviceid} ${version}`)]).toEqual([
      0,
      '007 1.10',
      'kök-1 1.2',
    ]);
    expect(stderr).toMatch(/would fail.*pawl hawkbit enable/);
    await enable();
    await importing(CSV, '--dry-run');
    expect(await devices()).toEqual([]);
  });

  it('imports nothing from a file with one bad row', async () => {
    await enable();
    const { code, stderr } = await importing(`${CSV}unit-3;;1.10\r\n`);
    expect([code, stderr]).toEqual([1, expect.stringContaining('Row 4: it has no token. Nothing was imported.')]);
    expect(await devices()).toEqual([]);
  });
});
