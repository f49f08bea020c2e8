import type { ReactNode } from 'react';

interface PageProps {
  title: string;
  /** For where the title alone wouldn't tell two tabs apart. */
  tabTitle?: string;
  badges?: ReactNode;
  subtitle?: ReactNode;
  actions?: ReactNode;
  children: ReactNode;
}

export function Page({ title, tabTitle = title, badges, subtitle, actions, children }: PageProps): ReactNode {
  return (
    <div className="stack">
      <title>{`${tabTitle} · Pawl`}</title>
      <div className="page-head">
        <div>
          <div className="row">
            <h1>{title}</h1>
            {badges}
          </div>
          {subtitle && <p className="quiet">{subtitle}</p>}
        </div>
        <div className="row">{actions}</div>
      </div>
      {children}
    </div>
  );
}

/** A titled box. Tables run to its edges, and anything else goes in a `padded` element. */
export function Panel({
  title,
  aside,
  children,
}: {
  title?: string;
  aside?: ReactNode;
  children: ReactNode;
}): ReactNode {
  return (
    <section className="panel" aria-label={title}>
      {title && (
        <div className="panel-head">
          <h2>{title}</h2>
          {aside && <div className="row">{aside}</div>}
        </div>
      )}
      {children}
    </section>
  );
}

/** Names and their values. Those without a value are left out. */
export function Facts({ of }: { of: Record<string, ReactNode> }): ReactNode {
  const given = Object.entries(of).filter(([, value]) => value !== undefined && value !== null && value !== false);
  return (
    <dl className="facts">
      {given.map(([name, value]) => (
        <div key={name}>
          <dt>{name}</dt>
          <dd>{value}</dd>
        </div>
      ))}
    </dl>
  );
}
