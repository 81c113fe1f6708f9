// Back closes the dialog, because the dialog has a history entry of its own: a copy of the page's.
// Closing it another way leaves that entry for Back to step over. Going back by script takes a
// while, and would undo a navigation that the shop starts at about the same moment.

/** The place of the last entry that was added. */
let added: unknown[] = [];

/** Entries have no id, and the length stops growing at a limit, so it takes all three. */
const place = (): unknown[] => [history.length, history.state, location.href];

/** If a dialog's entry covered this one, gives it its own state again. Truthy if so. */
function uncover(): unknown {
  const covered = history.state?.underPayDialog;
  if (covered) history.replaceState(covered[0], '');
  return covered;
}

/** Adds the entry for Back to leave, unless the page is still on the last dialog's. */
export function addEntry(): void {
  if (place().every((fact, index) => fact === added[index])) return;
  uncover();
  const { state } = history;
  history.replaceState({ ...state, underPayDialog: [state] }, '');
  history.pushState(state, '');
  added = place();
}

/** Listens from the page's start, since entries outlive a reload. */
export function watchBack(shown: Set<{ open: boolean }>): void {
  const onArrival = (event: Event): void => {
    if (!uncover()) return;
    added = [];
    // A router would draw the same route anew.
    event.stopImmediatePropagation();
    if (!shown.size) history.back();
    shown.forEach((dialog) => (dialog.open = false));
  };
  addEventListener('popstate', onArrival, true);
  addEventListener('pageshow', onArrival);
}
