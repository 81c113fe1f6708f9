import type { Reply } from '../server/inner.js';
import { collectDefaultMetrics, Counter, Gauge, Histogram, Registry } from 'prom-client';
import type { Activity, PayEvent, Stats } from '../server/index.js';
import { logOutput } from './log-output.js';

const BUCKETS = [0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10];
const NO_PREFERENCE = 'any';
/** The events that call for a person. */
const ALARMS: PayEvent['type'][] = [
  'payment.unconfirmed',
  'payment.unexpected',
  'refund.failed',
  'session.reversed',
];
const REMEMBERED_EVENTS = 10_000;

/** Every label is a route's pattern, a configured provider or a fixed word, so none can grow. */
export class Metrics {
  private readonly registry = new Registry();
  private readonly checkouts = this.counter('checkouts', 'New checkouts, by preferred provider.', [
    'provider',
  ]);
  private readonly events = this.counter('events', 'Events, at their first try here.', ['type']);
  private readonly counted = new Set<string>();
  private readonly deliveries = this.counter('event_deliveries', 'Tries to send an event.', [
    'result',
  ]);
  private readonly requests = this.counter('http_requests', 'Requests.', ['route', 'status']);
  private readonly requestTime = this.histogram('http_request', 'Time to answer.', 'route');
  private readonly activities: Record<Activity['type'], [Counter, Histogram]> = {
    attempt: this.activity('attempt', 'Methods that buyers picked, by the provider asked.'),
    webhook: this.activity('webhook', "Providers' webhooks."),
    provider_call: this.activity('provider_call', 'Calls to providers.'),
  };
  private readonly storeUp = this.gauge('store_up', 'Whether the database takes writes.');
  private readonly lostLines = this.counter(
    'lost_log_lines',
    'Lines that the log did not take.',
    [],
  );
  private readonly streams = this.gauge('open_streams', "Buyers' streams on this instance.");
  private readonly backlog = this.gauge('job_backlog', 'Orders with work due, on all instances.');

  constructor(providerIds: string[]) {
    collectDefaultMetrics({ register: this.registry });
    // A counter that starts at zero lets rate() see its first increase.
    for (const provider of [NO_PREFERENCE, ...providerIds]) this.checkouts.inc({ provider }, 0);
    for (const result of ['delivered', 'failed']) this.deliveries.inc({ result }, 0);
    for (const type of ALARMS) this.events.inc({ type }, 0);
  }

  /** The server has refused by now any provider that is not configured. */
  countCheckout(providerPreference?: string): void {
    this.checkouts.inc({ provider: providerPreference?.trim().toLowerCase() || NO_PREFERENCE });
  }

  /** Counts an event once, however often it is tried, and whether or not the shop takes it. */
  countEvent({ id, type }: PayEvent): void {
    if (!this.counted.delete(id)) this.events.inc({ type });
    this.counted.add(id);
    if (this.counted.size > REMEMBERED_EVENTS)
      this.counted.delete(this.counted.keys().next().value!);
  }

  countDelivery(result: 'delivered' | 'failed'): void {
    this.deliveries.inc({ result });
  }

  countRequest(route: string, status: number, durationMs: number): void {
    this.requests.inc({ route, status });
    this.requestTime.observe({ route }, durationMs / 1000);
  }

  countActivity({ type, provider, result, durationMs }: Activity): void {
    const [count, time] = this.activities[type];
    count.inc({ provider, result });
    time.observe({ provider }, durationMs / 1000);
  }

  /** With no stats, the store is down, and the gauges that it feeds are unknown. */
  async report(stats: Stats | undefined): Promise<Reply> {
    this.lostLines.reset();
    this.lostLines.inc(logOutput.lostLines);
    this.storeUp.set(stats ? 1 : 0);
    this.streams.set(stats?.openStreams ?? NaN);
    this.backlog.set(stats?.dueJobs ?? NaN);
    const headers = { 'content-type': this.registry.contentType, 'cache-control': 'no-store' };
    return { status: 200, headers, body: await this.registry.metrics() };
  }

  private activity(name: string, help: string): [Counter, Histogram] {
    return [
      this.counter(`${name}s`, help, ['provider', 'result']),
      this.histogram(name, help, 'provider'),
    ];
  }

  private counter(name: string, help: string, labelNames: string[]): Counter {
    return new Counter({ name: `pay_${name}_total`, help, labelNames, registers: [this.registry] });
  }

  private histogram(name: string, help: string, label: string): Histogram {
    return new Histogram({
      name: `pay_${name}_duration_seconds`,
      help,
      labelNames: [label],
      buckets: BUCKETS,
      registers: [this.registry],
    });
  }

  private gauge(name: string, help: string): Gauge {
    return new Gauge({ name: `pay_${name}`, help, registers: [this.registry] });
  }
}
