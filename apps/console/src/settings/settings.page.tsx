import type { ReactNode } from 'react';
import { NavLink } from 'react-router';
import { Page } from '../design/page.tsx';
import { SOME } from '../session/permissions.ts';
import { useMay } from '../session/session.tsx';
import './settings.css';

const TABS = [
  { to: '/settings/people', name: 'People' },
  { to: '/settings/tokens', name: 'Tokens' },
  { to: '/settings/ssh-keys', name: 'SSH keys' },
];
const ENROLMENT = { to: '/settings/enrolment', name: 'Enrolment' };
const WEBHOOKS = { to: '/settings/webhooks', name: 'Webhooks' };

interface SettingsProps {
  title: string;
  subtitle: string;
  actions?: ReactNode;
  children: ReactNode;
}

/** One page of the settings, with the tabs that lead to the others. */
export function SettingsPage({ children, ...head }: SettingsProps): ReactNode {
  const may = useMay();
  const tabs = TABS.concat(may('provision', { hardware: SOME }) ? ENROLMENT : [], may('administer') ? WEBHOOKS : []);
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
