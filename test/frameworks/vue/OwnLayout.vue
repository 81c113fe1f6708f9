<script setup lang="ts">
import 'pay-elements/vue';
import { ref } from 'vue';

defineProps<{ token: string; endpoint: string }>();

const ready = ref(false);
</script>

<template>
  <pay-session :token="token" :endpoint="endpoint">
    <pay-qris :auto-start="ready" />
    <pay-status />
    <button @click="ready = true">Show the code</button>
  </pay-session>
</template>
