import { chromium, type Browser } from 'playwright-core';
import { findChromium } from './components.ts';
import type { Sandbox } from './sandbox.ts';

/** A name for loopback, at which a page is not a secure context. */
export const INSECURE_HOST = 'insecure.test';

const ARGS = [
  '--disable-gpu',
  '--disable-quic',
  '--no-proxy-server',
  `--host-resolver-rules=MAP ${INSECURE_HOST} 127.0.0.1`,
];

/** The system's Chromium, headless, until the sandbox closes. */
export async function launchBrowser(sandbox: Sandbox): Promise<Browser> {
  const executablePath = findChromium();
  if (!executablePath) throw new Error('Chromium is not on the PATH (apt install chromium-headless-shell).');
  const browser = await chromium.launch({ executablePath, args: ARGS });
  sandbox.adopt({ stop: () => browser.close() });
  return browser;
}
