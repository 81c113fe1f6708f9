import type { ReactNode } from 'react';

export const metadata = { title: 'Toko Kopi' };

export default function Layout({ children }: { children: ReactNode }) {
  return (
    <html lang="en">
      <body style={{ maxWidth: '28rem', margin: '1rem auto' }}>
        <a href="/">New order</a>
        {children}
      </body>
    </html>
  );
}
