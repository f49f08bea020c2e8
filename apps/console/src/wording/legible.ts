/** Spells out the characters that would turn text backwards, which a device may put in its id. */
export function legible(text: string): string {
  return text.replace(
    /\p{Bidi_Control}/gu,
    (mark) => `<U+${mark.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0')}>`,
  );
}
