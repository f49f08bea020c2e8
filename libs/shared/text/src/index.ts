export { describeCharacter, INVISIBLE } from './characters.ts';
export { printable, quote } from './display.ts';
export { decodeText, decodeValue, WrongEncoding } from './encodings.ts';
export { describeError, errorCode, isNetworkFailure } from './errors.ts';
export { shellWord } from './shell-word.ts';
