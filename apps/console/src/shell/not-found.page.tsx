import { Compass } from 'lucide-react';
import type { ReactNode } from 'react';
import { Link } from 'react-router';
import { Empty } from '../design/loaded.tsx';
import { Page, Panel } from '../design/page.tsx';

export function NotFoundPage(): ReactNode {
  return (
    <Page title="Not found">
      <Panel>
        <Empty icon={Compass} title="There is nothing at this address">
          <Link to="/">Go to the overview</Link>
        </Empty>
      </Panel>
    </Page>
  );
}
