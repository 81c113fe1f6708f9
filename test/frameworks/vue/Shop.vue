<script setup lang="ts">
import type { SessionView } from 'pay-elements/client';
import 'pay-elements/vue';
import { ref, useTemplateRef } from 'vue';

defineProps<{ token: string; endpoint: string; view?: SessionView; kiosk?: boolean }>();

const paidOrders = ref<string[]>([]);
const shown = ref(true);
const checkout = useTemplateRef('checkout');
</script>

<template>
  <main>
    <pay-checkout
      v-if="shown"
      ref="checkout"
      class="wide"
      theme="dark"
      :token="token"
      :endpoint="endpoint"
      :view="view"
      :kiosk="kiosk"
      :idle-after="0"
      :strings="{ choose: 'Pick one' }"
      @pay-success="paidOrders.push($event.detail.view.orderId)"
    >
      <b slot="logo-qris">Q</b>
    </pay-checkout>
    <output>{{ paidOrders.join() }}</output>
    <button @click="checkout?.start('qris')">Start from outside</button>
    <button @click="shown = false">Leave</button>
  </main>
</template>
