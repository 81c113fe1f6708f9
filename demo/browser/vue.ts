import { createApp } from 'vue';
import { byId } from './dom.js';
import VueCheckout from './VueCheckout.vue';

const app = byId('app');
createApp(VueCheckout, { token: app.dataset.token }).mount(app);
