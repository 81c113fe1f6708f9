<?php

require __DIR__ . '/pay.php';

if ($_SERVER['REQUEST_METHOD'] === 'POST') {
    // The price comes from your own records, never from the browser.
    $orderId = 'INV-' . bin2hex(random_bytes(8));
    $checkout = pay_api('/v1/checkout', [
        'order_id' => $orderId,
        'amount' => 150000,
        'currency' => 'IDR',
        'return_url' => getenv('SHOP_URL') . '/?order=' . urlencode($orderId),
    ]);
    header('Location: ' . $checkout['checkout_url'], true, 303);
    exit;
}

// Coming back proves nothing, so the status is the service's.
$orderId = $_GET['order'] ?? null;
$order = is_string($orderId) && trim($orderId) !== ''
    ? pay_api('/v1/tx?order_id=' . urlencode($orderId))
    : null;
if ($order && $order['status'] === 'open') {
    header('Refresh: 3');
}
?>
<!doctype html>
<title>Shop</title>
<?php if ($order): ?>
    <p>Order <?= htmlspecialchars($order['order_id']) ?> is <?= htmlspecialchars($order['status']) ?>.</p>
<?php endif ?>
<form method="post"><button>Buy coffee for Rp150.000</button></form>
