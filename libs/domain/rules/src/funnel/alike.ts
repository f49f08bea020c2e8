import type { Attempt } from './attempt.ts';

type Failure = Pick<Attempt, 'reason' | 'detail'> & { output?: string };

/** The cause is at the end. What comes before differs with how far each device got. */
const TELLING_LINES = 3;

/** The same for failures that differ only in numbers, temporary names and the boot group. */
export function likenessOf({ reason, detail, output = '' }: Failure): string {
  const lastLines = output.trimEnd().split('\n').slice(-TELLING_LINES);
  return `${reason}\n${[detail, ...lastLines].join('\n').replace(/\w*\d\w*|\b[AB]\b/g, '#')}`;
}

/** The largest group first. */
export function groupFailures<One extends Failure>(failures: One[]): [One, ...One[]][] {
  const groups = [...Map.groupBy(failures, likenessOf).values()] as [One, ...One[]][];
  return groups.sort((one, other) => other.length - one.length);
}
