<script setup lang="ts">
import 'pay-elements/vue';
</script>

<template>
  <pay-checkout theme="sepia" />
  <pay-checkout idle-after="5" />
  <pay-qris chime />
  <pay-va :token="42" />
  <pay-status @pay-error="(event) => event.detail.view" />
  <pay-session @pay-sucess="() => {}" />
</template>
