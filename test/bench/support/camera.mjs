// A poor photograph of a QR code: small, turned, tilted, blurred and noisy.

const QUIET_ZONE = 4;
const SAMPLES = [0.25, 0.75].flatMap((x) => [0.25, 0.75].map((y) => [x, y]));

/** The same numbers between 0 and 1 for the same seed. */
export function seeded(seed) {
  let state = seed;
  return () => (state = (state * 1664525 + 1013904223) >>> 0) / 2 ** 32;
}

/** `isDark(x, y)` reads a symbol of `size` modules a side. One seed gives one pose and one noise. */
export function photograph({ size, isDark }, seed) {
  const random = seeded(seed);
  const between = (least, most) => least + random() * (most - least);
  const pixelsPerModule = between(2.6, 4.6);
  const turn = between(-0.25, 0.25);
  const [tiltX, tiltY] = [between(-0.04, 0.04) / size, between(-0.04, 0.04) / size];
  const [blur, noise] = [between(0, 0.33), between(0, 22)];
  const [cos, sin] = [Math.cos(turn), Math.sin(turn)];
  const side = Math.ceil((size + 2 * QUIET_ZONE) * pixelsPerModule * 1.35);

  function lightAt(pixelX, pixelY) {
    const u = (pixelX - side / 2) / pixelsPerModule;
    const v = (pixelY - side / 2) / pixelsPerModule;
    const depth = 1 + tiltX * u + tiltY * v;
    const x = Math.floor((u * cos - v * sin) / depth + size / 2);
    const y = Math.floor((u * sin + v * cos) / depth + size / 2);
    return x >= 0 && y >= 0 && x < size && y < size && isDark(x, y) ? 0 : 1;
  }
  const smear = (from, step) =>
    from.map(
      (light, at) =>
        light * (1 - 2 * blur) + ((from[at - step] ?? 1) + (from[at + step] ?? 1)) * blur,
    );

  const sharp = new Float32Array(side * side).map((_, at) => {
    const [x, y] = [at % side, Math.floor(at / side)];
    return SAMPLES.reduce((sum, [dx, dy]) => sum + lightAt(x + dx, y + dy), 0) / SAMPLES.length;
  });
  const grays = smear(smear(sharp, 1), side).map(
    (light) => 40 + light * 170 + between(-0.5, 0.5) * noise,
  );
  return { side, grays: new Uint8ClampedArray(grays) };
}
