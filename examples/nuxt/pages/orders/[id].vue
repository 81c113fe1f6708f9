<script setup lang="ts">
import { PayEmbed } from 'pay-elements/vue';

const { data } = await useFetch(`/api/orders/${useRoute().params.id}`, { method: 'POST' });
</script>

<template>
  <a href="/">New order</a>
  <PayEmbed v-if="data" :html="data.html" />
</template>
