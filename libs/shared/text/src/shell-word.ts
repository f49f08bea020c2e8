/** Quotes text for a command that someone will paste into a shell. */
export function shellWord(text: string): string {
  return /^[\w.,:+=@/-]+$/.test(text) ? text : `'${text.replaceAll("'", `'\\''`)}'`;
}
