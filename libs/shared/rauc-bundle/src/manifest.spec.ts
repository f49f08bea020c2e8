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
