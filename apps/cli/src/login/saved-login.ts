import { hash, randomUUID } from 'node:crypto';
import { mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { dirname, join } from 'node:path';
import { z } from 'zod';

const schema = z.object({
  format: z.literal(1),
  url: z.string(),
  user: z.string(),
  ticket: z.string(),
  expires_at: z.number(),
  /** The key to sign in with again: a file that was named, or else one that was found. */
  key: z.object({ file: z.string().optional(), fingerprint: z.string().optional() }),
});

export type SavedLogin = z.infer<typeof schema>;

/** One instance's login, kept between commands. */
export class LoginFile {
  private readonly path: string;

  constructor(url: string, env: NodeJS.ProcessEnv) {
    const state = env.XDG_STATE_HOME || join(env.HOME || homedir(), '.local', 'state');
    this.path = join(state, 'pawl', `login-${hash('sha256', url).slice(0, 16)}.json`);
  }

  /** One that is missing or damaged only means signing in again. */
  read(): SavedLogin | undefined {
    try {
      return schema.parse(JSON.parse(readFileSync(this.path, 'utf8')));
    } catch {
      return undefined;
    }
  }

  write(login: SavedLogin): void {
    const draft = `${this.path}.${randomUUID()}`;
    mkdirSync(dirname(draft), { recursive: true, mode: 0o700 });
    writeFileSync(draft, JSON.stringify(login), { mode: 0o600 });
    renameSync(draft, this.path);
  }

  remove(): void {
    rmSync(this.path, { force: true });
  }
}
