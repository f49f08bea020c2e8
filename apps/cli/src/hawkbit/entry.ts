/** One target as its file gives it, not yet checked. */
export interface Entry {
  /** Such as "Row 7". It holds nothing that could be a token. */
  place: string;
  deviceid: string;
  token: string;
  version?: string;
  /** What its format alone shows to be wrong with it. */
  fault?: string;
}

/** What hawkBit makes, unless it is given a token. */
export const USUAL_TOKEN = /^[A-Za-z0-9]{32}$/;

/** What databases, scripts and people write for "nothing". */
export function isBlank(value: string): boolean {
  return /^(-*|\\N|\(?null\)?|none|nan|undefined|unknown|#?n\/a)$/i.test(value);
}
