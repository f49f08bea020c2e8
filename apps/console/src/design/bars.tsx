import type { ReactNode } from 'react';
import type { Tone } from './notice.tsx';

export interface Share {
  name: string;
  value: number;
  tone: Tone;
}

/** Shares of a whole, side by side. It is hidden from screen readers, so give its numbers in text too. */
export function Bar({ shares, whole }: { shares: Share[]; whole: number }): ReactNode {
  const shown = shares.filter(({ value }) => value > 0);
  return (
    <div className="bar" aria-hidden>
      {shown.map(({ name, value, tone }) => (
        <span
          key={name}
          title={name}
          data-tone={tone}
          style={{ width: `${(100 * value) / Math.max(whole, value)}%` }}
        />
      ))}
    </div>
  );
}

export function Swatch({ tone }: { tone: Tone }): ReactNode {
  return <span className="swatch" data-tone={tone} />;
}
