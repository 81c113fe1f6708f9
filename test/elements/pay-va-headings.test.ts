import { expect } from 'chai';
import 'pay-elements/elements/pay-va';
import 'pay-elements/locales/ar';
import 'pay-elements/locales/pt-BR';
import { mockSession } from 'pay-elements/mock';
import { mount, part, shown, textOf, until } from './support/dom.js';

async function show(lang: string, attempt: string) {
  mount(`<pay-va lang="${lang}"></pay-va>`).connection = mockSession({ attempt });
  await until(() => part('channel'));
  return { headings: shown('summary').map(textOf), notes: shown('.note').map(textOf) };
}

describe('the headings over the paying steps', () => {
  it('are Portuguese, with a word on why the steps are not', async () => {
    const { headings, notes } = await show('pt-BR', 'va_bri');
    expect(headings).to.have.length(4).and.include('App do banco').and.not.include('Other banks');
    expect(notes).to.eql(['Os passos detalhados estão em inglês.']);
  });

  for (const method of ['va_bri', 'alfamart']) {
    it(`are Arabic for ${method}, over steps that run left to right`, async () => {
      const { headings, notes } = await show('ar', method);
      expect([...headings, ...notes].join()).not.to.match(/[a-z]/i);
      expect(notes).to.have.length(1);
      expect(shown('summary')[0]).to.include({ lang: 'ar', dir: 'rtl' });
      expect(part('channel').querySelector('ol').matches(':lang(en):dir(ltr)')).to.be.true;
    });
  }

  it('are the bank’s own names where the steps are in the buyer’s language', async () => {
    const { headings, notes } = await show('en-GB', 'va_bri');
    expect([headings[0], notes]).to.eql(['BRImo', []]);
  });
});
