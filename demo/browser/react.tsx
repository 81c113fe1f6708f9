import { StrictMode, useState, type ReactElement } from 'react';
import { createRoot } from 'react-dom/client';
import 'pay-elements/locales/ar';
import 'pay-elements/locales/pt-BR';
import { PayCheckout, usePaySession } from 'pay-elements/react';
import { byId } from './dom.js';

function Checkout({ token }: { token: string }): ReactElement {
  const { view } = usePaySession({ token });
  const [thanks, setThanks] = useState('not yet');
  return (
    <>
      <PayCheckout
        token={token}
        theme="auto"
        onPaySuccess={({ detail }) => setThanks(`thank you for ${detail.view.orderId}`)}
      />
      <div className="app-state" lang="en" dir="ltr">
        <p>usePaySession: {view?.status ?? 'loading'}</p>
        <p>onPaySuccess: {thanks}</p>
      </div>
    </>
  );
}

const app = byId('app');
createRoot(app).render(
  <StrictMode>
    <Checkout token={app.dataset.token!} />
  </StrictMode>,
);
