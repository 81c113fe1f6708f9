<?php

require __DIR__ . '/pay.php';

if ($_SERVER['REQUEST_METHOD'] === 'POST') {
    // The price comes from your own records, never from the browser.
    $orderId = 'INV-' . bin2hex(random_bytes(8));
    // A wallet sends the buyer back to this page too.
    $page = (getenv('SHOP_URL') ?: 'http://127.0.0.1:8000/') . '?order=' . urlencode($orderId);
    pay_api('/v1/checkout', ['order_id' => $orderId, 'amount' => 150000, 'currency' => 'IDR', 'return_url' => $page]);
    header("Location: $page", true, 303);
    exit;
}

// In a real shop, check here that the order is this visitor's.
$orderId = $_GET['order'] ?? null;
$order = is_string($orderId) && trim($orderId) !== ''
    ? pay_api('/v1/tx?order_id=' . urlencode($orderId))
    : null;
$checkout = $order ? pay_api("/v1/tx/{$order['id']}/embed?lang=en") : null;
header('Cache-Control: no-store');
?>
<!doctype html>
<meta name="viewport" content="width=device-width">
<title>Shop</title>
<?php if ($order): ?>
    <h1>Order <?= htmlspecialchars($order['order_id']) ?></h1>
    <?= $checkout['html'] ?>
<?php endif ?>
<form method="post"><button>Buy coffee for Rp150.000</button></form>
