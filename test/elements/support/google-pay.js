// The least of Google's script that lets a button be mounted and pressed.
class PaymentsClient {
  isReadyToPay = async () => ({ result: true });
  loadPaymentData = async () => ({ paymentMethodData: { tokenizationData: { token: 'tok_g' } } });
  createButton = ({ onClick }) =>
    Object.assign(document.createElement('button'), { id: 'google-button', onclick: onClick });
}

window.google = { payments: { api: { PaymentsClient } } };
