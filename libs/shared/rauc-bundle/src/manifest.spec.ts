import { fuzzing, mutantsOf } from '@pawl/test-servers/mutations';
import * as fc from 'fast-check';
import { BundleError } from './errors.ts';
import { parseManifest } from './manifest.ts';

const parse = (...lines) => parseManifest(Buffer.from(lines.join('\n')));

it('reads values as GLib does', () => {
  const manifest = parse(
    '# note',
    '  [update] \r',
    'compatible = \\s"a=b" ; #\\\\n \r',
    'version=1',
    '[update]',
    'version=2',
  );
  expect(manifest).toMatchObject({ format: 'plain', compatible: ' "a=b" ; #\\n ', version: '2' });
});

it('takes an empty version for none', () => {
  expect(parse('[update]', 'compatible=a', 'version=').version).toBeUndefined();
});

it('counts a class once, whatever its variants and artifacts', () => {
  const groups = ['image.rootfs.a', 'image.rootfs.b', 'image.apps/one', 'image.apps/two.a', 'meta.image', 'imagery'];
  const { slotClasses } = parse('[update]', 'compatible=a', ...groups.map((group) => `[${group}]`));
  expect(slotClasses).toEqual(['rootfs', 'apps']);
});

it('names a line that it cannot read', () => {
  expect(() => parse('compatible=a')).toThrow('line 1 of its manifest');
  expect(() => parse('[update]', 'compatible')).toThrow('line 2 of its manifest');
});

it('reads a mutated manifest, or refuses it with a BundleError', async () => {
  const original =
    '[update]\ncompatible=a\\sb\nversion=1\n[bundle]\nformat=verity\nverity-size=4096\n[hooks]\nhooks=install-check;\n[image.rootfs.a]\n';
  const words = [...'[]=\\#;./ \t\r\n\0', '\\n', '[update]', '[image.', '__proto__', '\ufeff'];
  const outcomes = new Set();
  const property = fc.property(mutantsOf([original], { words }), (bytes) => {
    try {
      expect(parseManifest(bytes).compatible).not.toBe('');
      outcomes.add('read');
    } catch (error) {
      if (!(error instanceof BundleError)) throw error;
      outcomes.add('refused');
    }
  });
  await fc.assert(property, fuzzing(3000));
  expect(outcomes.size).toBe(2);
});
