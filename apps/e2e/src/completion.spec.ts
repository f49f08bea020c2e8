import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { describeWith, eventually, PAWL } from '@pawl/test-servers';

const SHELLS = [
  ['bash', 'bash --norc', 'eval "$(pawl completion bash)"'],
  ['zsh', 'zsh -f', 'autoload compinit; compinit -u -D; eval "$(pawl completion zsh)"'],
  ['zsh, from a saved file', 'zsh -f', 'pawl completion zsh >~/_pawl; fpath+=~; autoload compinit; compinit -u -D'],
];

describeWith(['terminal'], 'Tab', () => {
  describe.each(SHELLS)('in %s', (_, shell, setup) => {
    let home;
    const tmux = (...words) =>
      execFileSync('tmux', ['-S', join(home, 'tmux'), '-f', '/dev/null', ...words], {
        cwd: join(home, 'work'),
        env: { HOME: home, PATH: `${home}:${process.env.PATH}`, LANG: 'C.UTF-8' },
        encoding: 'utf8',
      });
    const type = (keys) => tmux('send-keys', '-l', keys);

    /** Runs the line that the keys leave, with a command in front that saves its words. */
    async function wordsAfter(keys) {
      writeFileSync(join(home, 'words'), '');
      type(`${keys}\x01save \r`);
      const saved = () => readFileSync(join(home, 'words'), 'utf8');
      await eventually(() => expect(saved()).toMatch(/\n$/));
      return saved().slice(0, -2);
    }

    beforeAll(async () => {
      home = mkdtempSync(join(tmpdir(), 'pawl-tab-'));
      mkdirSync(join(home, 'work/images'), { recursive: true });
      for (const name of ['rootfs.raucb', 'my key', 'images/app.raucb', 'dev $(touch x).img'])
        writeFileSync(join(home, 'work', name), '');
      writeFileSync(join(home, 'pawl'), `#!/bin/sh\nexec '${PAWL.join("' '")}' "$@"\n`, { mode: 0o755 });
      writeFileSync(join(home, 'save'), `#!/bin/sh\n{ printf '%s|' "$@"; echo; } >~/words\n`, { mode: 0o755 });
      tmux('new-session', '-d', '-x', '200', ...shell.split(' '));
      type(`${setup}; PS1=ready$((1 + 1))\r`);
      await eventually(() => expect(tmux('capture-pane', '-p')).toContain('ready2'));
    });
    afterAll(() => {
      tmux('kill-session');
      rmSync(home, { recursive: true, force: true });
    });

    it.each([
      ['pawl ship rootfs=roo\tappfs=im\ta\tmy\t', 'pawl|ship|rootfs=rootfs.raucb|appfs=images/app.raucb|my key'],
      ['pawl roll\tpau\t--roll\t', 'pawl|rollout|pause|--rollout-id'],
      ['pawl completion z\t', 'pawl|completion|zsh'],
      ['pawl access grant --role adm\t', 'pawl|access|grant|--role|admin'],
      ['pawl access grant --role=adm\t', 'pawl|access|grant|--role=admin'],
      ['pawl upload --hardware roo\t', 'pawl|upload|--hardware|roo'],
      ['pawl upload --hardware "a b" roo\t', 'pawl|upload|--hardware|a b|rootfs.raucb'],
      ['pawl upload im\ta\t', 'pawl|upload|images/app.raucb'],
      ['pawl upload li\t', 'pawl|upload|list'],
      ['pawl upload de\tv\t', 'pawl|upload|dev $(touch x).img'],
      ['pawl upload --sign-key my\t', 'pawl|upload|--sign-key|my key'],
      ['pawl upload --sign-key "my k\t', 'pawl|upload|--sign-key|my key'],
      ['pawl upload --sign-key=my\t', 'pawl|upload|--sign-key=my key'],
      ['pawl roll list\x02\x02\x02\x02\x02\t', 'pawl|rollout|list'],
    ])('completes %j', async (keys, words) => {
      expect(await wordsAfter(keys)).toBe(words);
    });
  });
});
