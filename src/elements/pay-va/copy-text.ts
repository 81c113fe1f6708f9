/** Resolves to whether the text did reach the clipboard. */
export async function copyText(text: string): Promise<boolean> {
  try {
    await navigator.clipboard.writeText(text);
    return true;
  } catch {
    // Plain HTTP, frames and many apps' WebViews allow only the old way.
    let written = false;
    const write = (event: ClipboardEvent): void => {
      event.clipboardData!.setData('text/plain', text);
      event.preventDefault();
      written = true;
    };
    document.addEventListener('copy', write);
    const allowed = document.execCommand('copy');
    document.removeEventListener('copy', write);
    return allowed && written;
  }
}
