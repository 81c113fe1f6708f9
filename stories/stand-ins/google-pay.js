// Stands in for Google's script, with the same calls. Its sheet is a plain dialog.
function button(label, onClick) {
  const element = Object.assign(document.createElement('button'), { textContent: label });
  element.style.cssText =
    'width:100%;min-height:48px;border:1px solid #8a8a8a;border-radius:24px;background:#000;color:#fff;font:inherit;cursor:pointer';
  element.addEventListener('click', onClick);
  return element;
}

class PaymentsClient {
  async isReadyToPay({ allowedPaymentMethods }) {
    return { result: allowedPaymentMethods.length > 0 };
  }

  createButton({ onClick }) {
    return Object.assign(button('Google Pay (stand-in)', onClick), {
      id: 'google-pay',
      lang: 'en',
    });
  }

  loadPaymentData() {
    const sheet = Object.assign(document.createElement('dialog'), { ariaLabel: 'Google Pay' });
    sheet.style.cssText =
      'display:grid;gap:.75rem;width:16rem;border-radius:1rem;font:16px system-ui';
    sheet.append(
      button('Use Visa •••• 1111', () => sheet.close('approved')),
      button('Close', () => sheet.close()),
    );
    document.body.append(sheet);
    sheet.showModal();
    return new Promise((resolve, reject) =>
      sheet.addEventListener('close', () => {
        sheet.remove();
        if (sheet.returnValue !== 'approved') return reject({ statusCode: 'CANCELED' });
        resolve({ paymentMethodData: { tokenizationData: { token: 'stand-in-token' } } });
      }),
    );
  }
}

window.google = { payments: { api: { PaymentsClient } } };
