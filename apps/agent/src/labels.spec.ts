import { parseLabelLines } from './labels.ts';

it.each([
  'rev=c\nregion=eu',
  '\uFEFFrev=c\r\nregion=eu\r\n',
  '# From the factory\n\n rev = "c" \nregion=\'eu\'\nrev=c\n',
  'rev=c\0\nregion=eu\0',
])('reads the lines %j', (output) => {
  expect(parseLabelLines(output)).toEqual({ rev: 'c', region: 'eu' });
});

it.each([
  ['rev=c\nSegmentation fault', 'Line 2 of its output: "Segmentation fault" is not KEY=VALUE.'],
  ['\n', 'It printed no label'],
  ['rev=', 'rev has no value'],
  ['rev=c d', 'The value of the label rev must be'],
  ['rev=c region=eu', 'The value of the label rev must be'],
  ['a/b=c', 'The label key "a/b" must be'],
  ['rev=b\nrev=c', 'rev has another value already'],
])('refuses the lines %j', (output, words) => {
  expect(() => parseLabelLines(output)).toThrow(words);
});
