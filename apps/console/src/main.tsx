import './design/index.css';
import { QueryClientProvider } from '@tanstack/react-query';
import { StrictMode } from 'react';
import { createRoot } from 'react-dom/client';
import { BrowserRouter } from 'react-router';
import { queryClient } from './api/queries.ts';
import { signInFromAddress } from './session/arrival.ts';
import { SessionGate } from './session/session.tsx';
import { ROOT } from './shell/root.ts';
import { Views } from './shell/views.tsx';

// A browser would look for a relative icon anew at each view's address.
const icon = document.querySelector('link[rel=icon]') as HTMLLinkElement;
icon.setAttribute('href', icon.href);

const refusal = await signInFromAddress();

// A sign-in link that is pasted over an open console changes only the fragment, which loads nothing.
addEventListener('hashchange', ({ newURL }) => {
  if (newURL.includes('#code=')) location.reload();
});

createRoot(document.getElementById('console') as HTMLElement).render(
  <StrictMode>
    <QueryClientProvider client={queryClient}>
      <BrowserRouter basename={`${ROOT}/`} useTransitions={false}>
        <SessionGate refusal={refusal}>
          <Views />
        </SessionGate>
      </BrowserRouter>
    </QueryClientProvider>
  </StrictMode>,
);
