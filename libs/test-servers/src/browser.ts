import { findOnPath } from '@pawl/embedded';
import { chromium, type Browser } from 'playwright-core';
import type { Sandbox } from './sandbox.ts';

/** The system's Chromium, headless, until the sandbox closes. */
export async function launchBrowser(sandbox: Sandbox): Promise<Browser> {
  const executablePath = findOnPath('chromium');
  if (!executablePath) throw new Error('chromium is not on the PATH.');
  const browser = await chromium.launch({ executablePath, args: ['--disable-gpu', '--disable-quic'] });
  sandbox.adopt({ stop: () => browser.close() });
  return browser;
}
