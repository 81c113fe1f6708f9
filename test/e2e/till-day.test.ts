// A working day: two tills on two instances and PostgreSQL, with all that goes wrong at a counter.
import { postgres } from 'pay-elements/stores/postgres';
import { expect, test } from 'vitest';
import { usePostgres } from '../stores/databases.js';
import { press, see, seePaid, useBrowser } from './support/browser.js';
import { openCounter } from './support/counter.js';

const openPage = useBrowser();
const database = usePostgres();

const SALES_PER_TILL = Number(process.env.TILL_SALES ?? 250);

/** Which sales meet what, by their number. The first that divides it counts, so each comes round. */
const MISHAPS = [
  [83, 'silent display'],
  [47, 'restart'],
  [37, 'cut cashier'],
  [29, 'cut display'],
  [23, 'old code paid'],
  [19, 'paid unheard'],
  [17, 'reload at the code'],
  [13, 'reload when paid'],
  [11, 'sticker'],
  [7, 'mistyped'],
] as const;

test('after each of 500 sales, the display, the cashier and the books agree', async () => {
  const location = await database().createDatabase();
  const counter = await openCounter(() => postgres(location), openPage);
  const { sandbox, any } = counter;
  const period = { from: new Date(Date.now() - 60_000), to: new Date(Date.now() + 86_400_000) };
  const met = new Set<string>();

  async function workDay(name: string, at: number) {
    const { display, cashier, ring, counted } = await counter.till(name, { since: period.from });
    const books = { count: 0, takings: 0, strays: 0, seenPaid: 0 };
    const price = (amount: number) => amount.toLocaleString('id');
    const notice = display.locator('[part=notice]');
    const alarm = (sale) =>
      cashier
        .locator('[part=alarm]')
        .filter({ hasText: sale.orderId })
        .filter({ hasText: price(sale.amount) });
    const book = ({ amount }) => ((books.count += 1), (books.takings += amount));

    for (let number = 1; number <= SALES_PER_TILL; number++) {
      const mishap = MISHAPS.find(([every]) => number % every === 0)?.[1];
      const amount = 10_000 + 1000 * number + at;
      met.add(mishap ?? 'none');

      const hasEarlier = ['mistyped', 'old code paid', 'paid unheard'].includes(mishap!);
      const earlier = hasEarlier ? await ring(amount * 10 + 5) : undefined;
      const oldCode = await earlier?.shown();
      if (mishap === 'paid unheard') await sandbox.pay(oldCode!, { webhook: 'drop' });
      if (mishap === 'restart') await counter.restart((number + at) % 2);
      if (mishap === 'cut cashier') cashier.line.set('cut');
      if (mishap === 'cut display') display.line.set('cut');
      if (mishap === 'silent display') display.line.set('silent');

      const sale = await ring(amount, mishap === 'sticker' ? { providers: ['static-qris'] } : {});
      if (mishap === 'cut display' || mishap === 'silent display') {
        await notice.waitFor();
        await cashier.getByText('The display is not showing this sale.').waitFor();
        display.line.set('up');
      }
      const code = await sale.shown();
      if (mishap === 'reload at the code') {
        await display.reload();
        expect(await sale.shown()).toBe(code);
      }

      if (earlier) {
        const ending = mishap === 'paid unheard' ? 'paid' : 'canceled';
        await expect
          .poll(async () => (await earlier.current()).status, { interval: 20 })
          .toBe(ending);
      }
      if (mishap === 'paid unheard') {
        book(earlier!);
        await alarm(earlier).waitFor();
        await press(cashier, 'Understood');
      }
      if (mishap === 'old code paid') {
        books.strays += earlier!.amount;
        await sandbox.pay(oldCode!, { late: true });
        await alarm(earlier).waitFor();
        expect(await sale.shown()).toBe(code);
        const caseId = (await earlier!.current()).cases![0].id;
        await any().refund(earlier!.id, { caseId });
      }

      await (mishap === 'sticker' ? any().confirm(sale.id) : sandbox.pay(code));
      book(sale);
      await seePaid(display);
      books.seenPaid += 1;
      expect(await display.locator('[part=amount]').innerText()).toContain(price(amount));
      if (mishap === 'reload when paid') {
        await display.reload();
        await see(display, 'Welcome');
      }
      if (mishap === 'cut cashier') {
        await cashier.getByText('No connection.').waitFor();
        cashier.line.set('up');
      }

      const onCashiersPage = async () =>
        (
          await cashier
            .locator('[part=sale] [role=status], [part=totals] > :first-child, [part=alarm]')
            .allInnerTexts()
        ).map((text) => text.replace(/\s+/g, ' '));
      await expect
        .poll(onCashiersPage, { interval: 50, message: `${name}, sale ${number}, ${mishap}` })
        .toEqual([
          `Rp ${price(amount)} Paid Order ${sale.orderId}`,
          `Paid orders (${books.count}) Test Rp ${price(books.takings)}`,
        ]);
      expect((await any().report({ ...period, display: name })).totals).toMatchObject([
        {
          count: books.count,
          takings: `${books.takings}`,
          unexpected: `${books.strays}`,
          net: `${books.takings}`,
        },
      ]);
    }
    expect([await counted('successes'), await counted('chimes')]).toEqual([
      books.seenPaid,
      books.seenPaid,
    ]);
    return books;
  }

  const [one, two] = await Promise.all(['till-1', 'till-2'].map(workDay));
  expect(met.size).toBe(MISHAPS.length + 1);
  expect((await any().listSessions({ status: 'open' })).sessions).toEqual([]);
  const atProvider = sandbox.payments().filter(({ status }) => status === 'paid');
  const { lines } = await any().report(period);
  expect(lines.find(({ provider }) => provider === 'midtrans')!.net).toBe(
    `${atProvider.reduce((sum, { amount }) => sum + amount, 0)}`,
  );
  await expect.poll(() => counter.paidEvents.size).toBe(one.count + two.count);
  expect(new Set(counter.paidEvents.values()).size).toBe(one.count + two.count);
}, 1_200_000);
