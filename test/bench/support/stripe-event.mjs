const nulls = (names) => Object.fromEntries(names.split(/\s+/).map((name) => [name, null]));

// The fields of a Checkout Session that the simulator leaves out, after the `stripe` package's types.
const OTHER_FIELDS = {
  ...nulls(`after_expiration allow_promotion_codes allowed_payment_method_types
    billing_address_collection client_secret collected_information consent consent_collection
    currency_conversion customer customer_account customer_email integration_identifier invoice
    locale managed_payments origin_context payment_link payment_method_configuration_details
    permissions recovered_from saved_payment_method_options setup_intent
    shipping_address_collection shipping_cost submit_type subscription ui_mode wallet_options`),
  adaptive_pricing: { enabled: false },
  amount_subtotal: 15_000_000,
  automatic_tax: { enabled: false, ...nulls('liability provider status') },
  custom_fields: [],
  custom_text: nulls('after_submit shipping_address submit terms_of_service_acceptance'),
  customer_creation: 'if_required',
  customer_details: {
    address: { country: 'ID', ...nulls('city line1 line2 postal_code state') },
    email: 'buyer@example.com',
    name: 'Test Buyer',
    phone: null,
    tax_exempt: 'none',
    tax_ids: [],
  },
  discounts: [],
  invoice_creation: {
    enabled: false,
    invoice_data: nulls('account_tax_ids custom_fields description footer issuer metadata'),
  },
  payment_method_collection: 'if_required',
  payment_method_options: { card: { request_three_d_secure: 'automatic' } },
  payment_method_types: ['card'],
  phone_number_collection: { enabled: false },
  shipping_options: [],
  total_details: { amount_discount: 0, amount_shipping: 0, amount_tax: 0 },
};

/** The simulator's `checkout.session.completed`, at the size of a real one. */
export function fullSizeEvent(body) {
  const event = JSON.parse(body);
  event.data.object = { ...OTHER_FIELDS, ...event.data.object };
  return JSON.stringify(event, null, 2);
}
