import { textOf } from './bytes.ts';
import { damaged } from './errors.ts';
import { parseKeyFile } from './key-file.ts';

export interface Manifest {
  format: string;
  compatible: string;
  version: string | undefined;
  slotClasses: string[];
  hasInstallCheck: boolean;
  /** The bytes of the hash tree. NaN in a plain bundle. */
  veritySize: number;
}

/** An image's group is image.CLASS, then /ARTIFACT if the class is a repository, then .VARIANT if it has one. */
const IMAGE_GROUP = /^image\.([^./]*)/;

/** Unknown groups and keys pass, since each RAUC adds some. */
export function parseManifest(bytes: Uint8Array): Manifest {
  const groups = parseKeyFile(textOf(bytes));
  // RAUC takes an empty value for none.
  const value = (group: string, key: string): string | undefined => groups.get(group)?.get(key) || undefined;

  const compatible = value('update', 'compatible');
  if (compatible === undefined) throw damaged('its manifest has no "compatible"');
  const classes = [...groups.keys()].flatMap((group) => IMAGE_GROUP.exec(group)?.[1] ?? []);
  return {
    format: value('bundle', 'format') ?? 'plain',
    compatible,
    version: value('update', 'version'),
    slotClasses: [...new Set(classes)],
    hasInstallCheck: value('hooks', 'hooks')?.split(';').includes('install-check') ?? false,
    veritySize: Number(value('bundle', 'verity-size')),
  };
}
