<script setup lang="ts">
import 'pay-elements/vue/payments';

defineProps<{ token: string }>();
defineEmits<{ refused: [code: string] }>();
</script>

<template>
  <pay-payments :token="token" theme="auto" @pay-error="$emit('refused', $event.detail.code)" />
</template>
