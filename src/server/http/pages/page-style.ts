export const PAGE_STYLE = `
:root { color-scheme: light dark; --page: #f3f5f9; --card: #fff; --text: #131a27; --muted: #566174;
  --line: #dbe0e9; --accent: #1a56db; --band: #10254f; --shadow: 0 .25rem 1.5rem #0b16301f; --top: .75rem }
@media (prefers-color-scheme: dark) {
  :root { --page: #0c1017; --card: #151a23; --text: #eef1f6; --muted: #a6b0c0; --line: #353f50;
    --accent: #8ab4ff; --band: #14264a }
}
@media (min-width: 40rem) and (min-height: 50rem) { :root { --top: 3rem } }
* { box-sizing: border-box; margin: 0 }
body { min-height: 100vh; background: var(--page); color: var(--text);
  font: 1rem/1.4 system-ui, sans-serif }
h1 { position: absolute; width: 1px; height: 1px; overflow: hidden; clip-path: inset(50%) }
main { padding: var(--top) .75rem 0;
  background: linear-gradient(var(--band), var(--band)) 0 0 / 100% calc(var(--top) * 2 + 3.5rem) no-repeat }
pay-checkout { --pay-min-height: 0px; margin: 0 auto }
pay-checkout::part(base) { box-shadow: var(--shadow) }
pay-checkout[view]:not(:defined) > * { display: block; margin: 0 auto; padding: .5rem; background: var(--card) }
.card, pay-checkout:not([view]):not(:defined) { position: relative; display: block; max-width: 28rem; min-height: 9rem;
  margin: 0 auto; padding: 1.25rem min(1.25rem, 4.5vw); border: 1px solid var(--line); border-radius: 1rem;
  background: var(--card); box-shadow: var(--shadow); overflow-wrap: anywhere }
.message { padding: 1rem 0; text-align: center }
.message h2 { margin-bottom: .5rem; font-size: 1.125rem; font-weight: 600 }
.message p, .order span { color: var(--muted); font-size: .875rem }
.button { display: block; width: 100%; margin-top: .75rem; padding: .6875rem .75rem; border: 1px solid var(--line);
  border-radius: .625rem; background: none; color: var(--accent); font: inherit; font-weight: 600;
  text-decoration: none; cursor: pointer }
.late { height: 0; visibility: hidden; animation: reveal 0s 10s forwards }
@keyframes reveal { to { height: auto; visibility: visible } }
.settled .late { animation-delay: 0s }
.settled .loading { display: none }
.onward { padding: 0 }
#reopen { margin-top: .75rem }
.onward .button { margin-top: .5rem }
#reopen:not([hidden]) + div { margin-top: 1rem }
.result { display: flex; flex-direction: column }
.order { order: -1; margin-bottom: 1rem; padding-bottom: 1rem; border-bottom: 1px solid var(--line) }
.order b { display: block }
pay-status[status=paid] ~ .order, pay-status[status=authorized] ~ .order { display: none }
pay-status::part(base) { position: static; padding: 0; border: 0 }
pay-status::part(line) { justify-content: center; padding-top: .75rem; font-weight: 600 }
footer { padding: 1rem 1.5rem 1.5rem; color: var(--muted); font-size: .8125rem; text-align: center }
pay-checkout:not([status]) ~ footer { display: none }
`.replace(/\s*\n\s*/g, ' ');
