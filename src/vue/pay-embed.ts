import { defineComponent, h, onMounted, ref, watch, type DefineSetupFnComponent } from 'vue';
import { adoptEmbedded, checkoutKey, htmlForApp } from '../elements/base/embedded.js';
import type { Listeners } from './listeners.js';

export interface Props extends Listeners {
  /** What `pay.embed` gave, and nothing else: it goes into the page as it is. */
  html: string;
}

/** The checkout from `pay.embed`: on screen with the server's HTML, before any script. */
export const PayEmbed: DefineSetupFnComponent<Props> = /* @__PURE__ */ defineComponent(
  (props: Props) => {
    const box = ref<Element>();
    const adopt = (): void => adoptEmbedded(box.value!);
    onMounted(adopt);
    const content = ref(htmlForApp(props.html));
    // The element follows its session by itself, and a new one would lose what the buyer has typed.
    watch(
      () => checkoutKey(props.html),
      () => (content.value = htmlForApp(props.html)),
    );
    watch(content, adopt, { flush: 'post' });
    // Listeners such as `@pay-success` fall through to the box, to which the events bubble.
    return () => h('div', { ref: box, innerHTML: content.value });
  },
  { name: 'PayEmbed', props: ['html'] },
);
