import { Cpu, History, LayoutDashboard, LogOut, Package, Settings, TrendingUp } from 'lucide-react';
import { useEffect, useRef, type ReactNode } from 'react';
import { Link, NavLink, Outlet, useLocation } from 'react-router';
import { DialogHost } from '../design/dialog.tsx';
import { Notice } from '../design/notice.tsx';
import { signOut, useIdentity } from '../session/session.tsx';
import { LastWarning } from './last-warning.tsx';
import logo from './logo.svg';
import './shell.css';

const SECTIONS = [
  { to: '/', name: 'Overview', Icon: LayoutDashboard },
  { to: '/rollouts', name: 'Rollouts', Icon: TrendingUp },
  { to: '/firmware', name: 'Firmware', Icon: Package },
  { to: '/devices', name: 'Devices', Icon: Cpu },
  { to: '/history', name: 'History', Icon: History },
  { to: '/settings', name: 'Settings', Icon: Settings },
];

export function Shell(): ReactNode {
  const { user, grants } = useIdentity();
  const { pathname } = useLocation();
  const main = useRef<HTMLElement>(null);
  const shown = useRef(pathname);

  // As after a page load, the keyboard and a screen reader go on from the top of the new view.
  useEffect(() => {
    if (shown.current === pathname) return;
    shown.current = pathname;
    main.current?.focus({ preventScroll: true });
    scrollTo(0, 0);
  }, [pathname]);

  return (
    <div className="shell">
      <header>
        <a className="button skip" href="#content">
          Skip to content
        </a>
        <Link className="brand" to="/">
          <img src={logo} alt="" width={24} height={24} /> Pawl
        </Link>
        <nav aria-label="Sections">
          {SECTIONS.map(({ to, name, Icon }) => (
            <NavLink key={to} to={to}>
              <Icon /> {name}
            </NavLink>
          ))}
        </nav>
        <div className="account">
          <p>
            <strong title={user}>{user}</strong>
            <span>{[...new Set(grants.map(({ role }) => role))].join(', ') || 'no role'}</span>
          </p>
          <button className="button plain" aria-label="Sign out" title="Sign out" onClick={() => void signOut()}>
            <LogOut />
          </button>
        </div>
      </header>
      <main id="content" tabIndex={-1} ref={main}>
        <LastWarning />
        <DialogHost key={pathname}>
          {grants.length > 0 || pathname.startsWith('/settings') ? (
            <Outlet />
          ) : (
            <Notice title="You have no role yet">Ask an administrator to grant one to {user}.</Notice>
          )}
        </DialogHost>
      </main>
    </div>
  );
}
