<?php
// A whole shop that takes QRIS through Midtrans, with no Node beside it.
// docs/reference/own-backend.md explains it.
// Copy pay-elements.js into this folder, then: MIDTRANS_SERVER_KEY=… php -S 127.0.0.1:8000 index.php

define('SERVER_KEY', trim(getenv('MIDTRANS_SERVER_KEY') ?: '') ?: exit('Set MIDTRANS_SERVER_KEY.'));
define('MIDTRANS', getenv('MIDTRANS_BASE_URL') ?: 'https://api.sandbox.midtrans.com');
define('SHOP_URL', getenv('SHOP_URL') ?: 'http://127.0.0.1:8000');
define('ORDERS', getenv('ORDERS_FOLDER') ?: sys_get_temp_dir());
const PRICE = 150000;

function reply(array $body, int $status = 200): never {
    http_response_code($status);
    header('Content-Type: application/json');
    exit(json_encode($body));
}

function refuse(int $status, string $code, string $message): never {
    reply(['error' => ['code' => $code, 'message' => $message]], $status);
}

function midtrans(string $path, ?array $body = null): array {
    $call = curl_init(MIDTRANS . $path);
    curl_setopt_array($call, [
        CURLOPT_USERPWD => SERVER_KEY . ':',
        CURLOPT_HTTPHEADER => ['Content-Type: application/json', 'X-Override-Notification: ' . SHOP_URL . '/webhook'],
        CURLOPT_RETURNTRANSFER => true,
        CURLOPT_TIMEOUT => 10,
    ] + ($body ? [CURLOPT_POSTFIELDS => json_encode($body)] : []));
    return json_decode((string) curl_exec($call), true) ?: [];
}

// The order's id comes from its token, which only the buyer has, and does not give it away.
function orderIdOf(string $token): string {
    return 'KOPI-' . substr(hash('sha256', $token), 0, 24);
}

function fileOf(string $orderId, string $kind): string {
    return ORDERS . '/' . hash('sha256', $orderId) . ".$kind";
}

function viewOf(string $orderId): ?array {
    if (!is_file(fileOf($orderId, 'json'))) return null;
    $view = json_decode(file_get_contents(fileOf($orderId, 'json')), true);
    return ['status' => is_file(fileOf($orderId, 'paid')) ? 'paid' : 'open', 'serverTime' => date('c')] + $view;
}

// Only Midtrans's own answer pays an order, and only for its whole amount.
function settle(string $orderId, array $view): bool {
    $found = midtrans("/v2/$orderId/status");
    if (!isset($found['transaction_status'])) return false;
    $isPaid = $found['transaction_status'] === 'settlement' && (float) $found['gross_amount'] === (float) $view['amount'];
    // Only one request can create the file, so the goods go out once.
    if ($isPaid && @fopen(fileOf($orderId, 'paid'), 'x')) error_log("Ship $orderId");
    return true;
}

$route = $_SERVER['REQUEST_METHOD'] . ' ' . parse_url($_SERVER['REQUEST_URI'], PHP_URL_PATH);
$body = (array) json_decode(file_get_contents('php://input'), true);
$field = fn (string $name): string => is_string($body[$name] ?? null) ? $body[$name] : '';

if ($route === 'GET /pay-elements.js') return false;

if ($route === 'POST /pay/session') {
    reply(viewOf(orderIdOf($field('token'))) ?? refuse(403, 'invalid_token', 'No order has this token.'));
}

if ($route === 'POST /pay/session/refresh') {
    $orderId = orderIdOf($field('token'));
    $view = viewOf($orderId) ?? refuse(403, 'invalid_token', 'No order has this token.');
    // However often the buyer taps, Midtrans is asked once in five seconds.
    $asked = fileOf($orderId, 'asked');
    if ($view['status'] === 'open' && @filemtime($asked) <= time() - 5 && touch($asked)) settle($orderId, $view);
    reply(viewOf($orderId));
}

if ($route === 'POST /webhook') {
    $signature = hash('sha512', $field('order_id') . $field('status_code') . $field('gross_amount') . SERVER_KEY);
    if (!hash_equals($signature, $field('signature_key'))) refuse(401, 'bad_signature', 'The signature is wrong.');
    // The signature leaves the status out, so the webhook is only a reason to ask.
    $view = viewOf($field('order_id'));
    if ($view && !settle($field('order_id'), $view)) refuse(503, 'unavailable', 'Send it again.');
    reply(['received' => true]);
}

if ($route === 'POST /buy') {
    $token = bin2hex(random_bytes(24));
    $orderId = orderIdOf($token);
    $charge = midtrans('/v2/charge', [
        'payment_type' => 'qris',
        'transaction_details' => ['order_id' => $orderId, 'gross_amount' => PRICE],
        'custom_expiry' => ['expiry_duration' => 15, 'unit' => 'minute'],
    ]);
    if (empty($charge['qr_string'])) {
        error_log('Midtrans made no QRIS: ' . json_encode($charge['status_message'] ?? 'no answer'));
        http_response_code(503);
        exit('QRIS is not available now. Go back and try again.');
    }
    file_put_contents(fileOf($orderId, 'json'), json_encode([
        'orderId' => $orderId,
        'amount' => (string) PRICE,
        'currency' => 'IDR',
        'livemode' => MIDTRANS === 'https://api.midtrans.com',
        'expiresAt' => date('c', time() + 15 * 60),
        'attempt' => ['method' => 'qris', 'action' => ['type' => 'qr', 'payload' => $charge['qr_string']]],
    ]));
    // In a cookie, so that a reload shows the same order and no URL holds the token.
    setcookie('order', $token, ['httponly' => true, 'samesite' => 'Lax']);
    header('Location: /checkout', true, 303);
    exit;
}

if ($route !== 'GET /' && $route !== 'GET /checkout') refuse(404, 'not_found', 'There is no such page.');
$token = $route === 'GET /checkout' && is_string($_COOKIE['order'] ?? null) ? $_COOKIE['order'] : '';
header('Cache-Control: no-store');
?>
<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width">
<title>Kopi</title>
<main style="max-width: 28rem; margin: auto; font-family: system-ui">
<?php if ($token): ?>
  <script src="/pay-elements.js" defer></script>
  <pay-checkout token="<?= htmlspecialchars($token) ?>" transport="polling"></pay-checkout>
<?php else: ?>
  <form method="post" action="/buy"><button>Buy a bag of coffee</button></form>
<?php endif ?>
</main>
