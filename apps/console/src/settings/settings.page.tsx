import type { ReactNode } from 'react';
import { NavLink } from 'react-router';
import { Page } from '../design/page.tsx';
import { useMay } from '../session/session.tsx';
import './settings.css';

const TABS = [
  { to: '/settings/people', name: 'People' },
  { to: '/settings/tokens', name: 'Tokens' },
  { to: '/settings/ssh-keys', name: 'SSH keys' },
];
const ADMIN_TABS = [...TABS, { to: '/settings/webhooks', name: 'Webhooks' }];

interface SettingsProps {
  title: string;
  subtitle: string;
  actions?: ReactNode;
  children: ReactNode;
}

/** One page of the settings, with the tabs that lead to the others. */
export function SettingsPage({ children, ...head }: SettingsProps): ReactNode {
  const tabs = useMay()('administer') ? ADMIN_TABS : TABS;
  return (
    <div className="stack">
      <nav className="tabs" aria-label="Settings">
        {tabs.map(({ to, name }) => (
          <NavLink key={to} to={to}>
            {name}
          </NavLink>
        ))}
      </nav>
      <Page {...head}>{children}</Page>
    </div>
  );
}
