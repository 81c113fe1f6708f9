// Stands in for Xendit's script, with the same calls and events. It takes no card number.
class XenditComponents extends EventTarget {
  constructor() {
    super();
    setTimeout(() => this.dispatchEvent(new Event('init')));
  }

  getActiveChannels = () => ['CARDS'];
  destroyComponent = (element) => element.remove();
  abortSubmission = () => clearTimeout(this.timer);

  createChannelComponent() {
    this.fields = document.createElement('fieldset');
    this.fields.lang = 'en';
    this.fields.className = 'stand-in';
    this.fields.innerHTML = `<legend>Xendit's card fields (stand-in)</legend>
      <label><input type="radio" name="card" id="approves" checked> A card that approves</label>
      <label><input type="radio" name="card" id="declines"> A card that declines</label>`;
    return this.fields;
  }

  submit() {
    this.dispatchEvent(new Event('submission-begin'));
    this.timer = setTimeout(() => {
      // The real script pays at Xendit, which tells the server. Here the story tells the mock.
      if (this.fields.querySelector('#approves').checked) {
        this.fields.dispatchEvent(new Event('stand-in-paid', { bubbles: true }));
        return this.dispatchEvent(new Event('session-complete'));
      }
      const userErrorMessage = ['The card was declined'];
      this.dispatchEvent(Object.assign(new Event('submission-end'), { userErrorMessage }));
    }, 400);
  }
}

window.Xendit = { XenditComponents };
