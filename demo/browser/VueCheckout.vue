<script setup lang="ts">
import 'pay-elements/locales/ar';
import 'pay-elements/locales/pt-BR';
import 'pay-elements/vue';
import { ref } from 'vue';

defineProps<{ token: string }>();
const status = ref('loading');
const thanks = ref('not yet');
</script>

<template>
  <pay-checkout
    :token="token"
    theme="auto"
    @pay-change="status = $event.detail.view.status"
    @pay-success="thanks = `thank you for ${$event.detail.view.orderId}`"
  />
  <div class="app-state" lang="en" dir="ltr">
    <p>@pay-change: {{ status }}</p>
    <p>@pay-success: {{ thanks }}</p>
  </div>
</template>
