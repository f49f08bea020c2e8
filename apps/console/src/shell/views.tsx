import type { ReactNode } from 'react';
import { Navigate, Route, Routes } from 'react-router';
import { DevicePage } from '../devices/device.page.tsx';
import { DevicesPage } from '../devices/devices.page.tsx';
import { EnrolmentPage } from '../enrolment/enrolment.page.tsx';
import { FirmwarePage } from '../firmware/firmware.page.tsx';
import { HistoryPage } from '../history/history.page.tsx';
import { OverviewPage } from '../overview/overview.page.tsx';
import { PeoplePage } from '../people/people.page.tsx';
import { SshKeysPage } from '../people/ssh-keys.page.tsx';
import { TokensPage } from '../people/tokens.page.tsx';
import { RolloutPage } from '../rollouts/rollout.page.tsx';
import { RolloutsPage } from '../rollouts/rollouts.page.tsx';
import { RETURN_PATH } from '../session/oidc.ts';
import { WebhooksPage } from '../webhooks/webhooks.page.tsx';
import { NotFoundPage } from './not-found.page.tsx';
import { Shell } from './shell.tsx';

export function Views(): ReactNode {
  return (
    <Routes>
      <Route path={RETURN_PATH} element={<Navigate to="/" replace />} />
      <Route element={<Shell />}>
        <Route index element={<OverviewPage />} />
        <Route path="rollouts" element={<RolloutsPage />} />
        <Route path="rollouts/:id" element={<RolloutPage />} />
        <Route path="firmware" element={<FirmwarePage />} />
        <Route path="devices" element={<DevicesPage />} />
        <Route path="devices/:hardware" element={<DevicePage />} />
        <Route path="history" element={<HistoryPage />} />
        <Route path="settings">
          <Route index element={<Navigate to="people" replace />} />
          <Route path="people" element={<PeoplePage />} />
          <Route path="tokens" element={<TokensPage />} />
          <Route path="ssh-keys" element={<SshKeysPage />} />
          <Route path="enrolment" element={<EnrolmentPage />} />
          <Route path="webhooks" element={<WebhooksPage />} />
        </Route>
        <Route path="*" element={<NotFoundPage />} />
      </Route>
    </Routes>
  );
}
