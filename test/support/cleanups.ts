/** What to undo, last first, when the present file's tests have ended. */
export const cleanups: (() => unknown)[] = [];
