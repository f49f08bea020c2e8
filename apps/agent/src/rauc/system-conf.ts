import { readOwnersFile } from '../text-file.ts';

/** Refuses the settings of RAUC's under which an update would not be all or nothing. */
export function requireSafeSystemConf(path: string): Promise<void> {
  return readOwnersFile(path, (text) => {
    const system = /^\s*\[system\]\s*$(.*?)(?=^\s*\[|(?![^]))/ms.exec(text)?.[1] ?? '';
    if (!isOff('activate-installed', system)) {
      throw new Error(
        'It needs activate-installed=false under [system]. Otherwise RAUC switches slots after the first bundle.',
      );
    }
    if (isOff('(?:force-)?install-same', text)) {
      throw new Error(
        "It must not have install-same=false: RAUC would skip a slot by a checksum that the agent's copies outdate.",
      );
    }
  });
}

/** Of a key that is given twice, the last counts. */
function isOff(key: string, text: string): boolean {
  const values = [...text.matchAll(new RegExp(`^\\s*${key}\\s*=\\s*(\\S*)`, 'gm'))].map(([, value]) => value);
  return ['false', '0'].includes(values.at(-1) ?? '');
}
