import { StrictMode, useState, type ReactElement } from 'react';
import { createRoot } from 'react-dom/client';
import { PayCheckout, usePaySession } from 'pay-elements/react';
import { byId } from './dom.js';

function Checkout({ token }: { token: string }): ReactElement {
  const { view } = usePaySession({ token });
  const [thanks, setThanks] = useState('not yet');
  return (
    <>
      <PayCheckout
        token={token}
        onPaySuccess={({ detail }) => setThanks(`thank you for ${detail.view.orderId}`)}
      />
      <div className="app-state">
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
