import { useEffect, type ReactNode } from 'react';
import { Bar } from '../design/bars.tsx';
import { reveal } from '../design/dialog.tsx';
import { bytes } from '../wording/quantities.ts';

/** While it shows, the browser asks before it leaves the page. */
export function UploadProgress({ sent, size }: { sent: number; size: number }): ReactNode {
  useEffect(() => {
    const askFirst = (event: Event): void => event.preventDefault();
    addEventListener('beforeunload', askFirst);
    return () => removeEventListener('beforeunload', askFirst);
  }, []);
  return (
    <div
      ref={reveal}
      className="stack tight"
      role="progressbar"
      aria-label="Upload"
      aria-valuenow={Math.floor((100 * sent) / size)}
    >
      <Bar shares={[{ name: 'Sent', value: sent, tone: 'accent' }]} whole={size} />
      <p className="quiet">
        {sent < size ? `${bytes(sent)} of ${bytes(size)}. If you cancel, you can resume later.` : 'Verifying…'}
      </p>
    </div>
  );
}
