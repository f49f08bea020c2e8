import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { glob, mkdtemp, readFile, rm, writeFile } from 'node:fs/promises';
import { homedir, tmpdir } from 'node:os';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { promisify } from 'node:util';
import { SSH_NAMESPACE } from '@pawl/api';
import { parseSshKey, type SshPublicKey } from '@pawl/ssh-signature';

/** A key's file, public or private; or the public half of one that only ssh-agent has. */
export type Signer = { file: string } | { public_key: string };

/** The keys in ssh-agent, and then those in ~/.ssh. */
export async function keysAtHand(env: NodeJS.ProcessEnv): Promise<(SshPublicKey & Signer)[]> {
  const { stdout } = await promisify(execFile)('ssh-add', ['-L'], { env }).catch(() => ({ stdout: '' }));
  const keys = stdout.split('\n').flatMap((line): (SshPublicKey & Signer)[] => usable(line));
  const folder = join(env.HOME || homedir(), '.ssh');
  for (const name of (await Array.fromAsync(glob('*.pub', { cwd: folder }))).sort()) {
    const file = join(folder, name);
    keys.push(...usable(await readFile(file, 'utf8').catch(() => '')).map((key) => ({ ...key, file })));
  }
  return keys;
}

function usable(line: string): SshPublicKey[] {
  try {
    return [parseSshKey(line)];
  } catch {
    return [];
  }
}

/** OpenSSH signs, so Pawl never sees a private key or a passphrase. */
export async function signWithSsh(signer: Signer, message: string, env: NodeJS.ProcessEnv): Promise<string> {
  const folder = await mkdtemp(join(tmpdir(), 'pawl-login-'));
  try {
    const [keyFile, messageFile] = [
      'file' in signer ? signer.file : join(folder, 'key.pub'),
      join(folder, 'challenge'),
    ];
    if (!('file' in signer)) await writeFile(keyFile, signer.public_key);
    await writeFile(messageFile, message);
    await runKeygen(['-q', '-Y', 'sign', '-n', SSH_NAMESPACE, '-f', keyFile, messageFile], env);
    return await readFile(`${messageFile}.sig`, 'utf8');
  } finally {
    await rm(folder, { recursive: true });
  }
}

async function runKeygen(args: string[], env: NodeJS.ProcessEnv): Promise<void> {
  // At a terminal it may ask for a passphrase or a touch. Piped input is the command's own, and stays unread.
  const { isTTY } = process.stdin;
  const child = spawn('ssh-keygen', args, { env, stdio: isTTY ? ['inherit', 2, 2] : ['ignore', 'ignore', 'pipe'] });
  const complaint = child.stderr ? text(child.stderr) : '';
  const [code] = (await once(child, 'close').catch((cause: unknown) => {
    throw new Error("Can't run ssh-keygen. Install OpenSSH 8.1 or later, or set PAWL_TOKEN", { cause });
  })) as [number];
  if (code === 0) return;
  const cause = (await complaint).trim().replace(/\s+/g, ' ');
  throw new Error(`ssh-keygen could not sign${cause && `: ${cause}`}. If the key has a passphrase, ssh-add it first.`);
}
