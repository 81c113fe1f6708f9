export default defineEventHandler(async (event) => {
  const session = await pay.findSession(getRouterParam(event, 'id')!);
  if (!session) throw createError({ statusCode: 404 });
  return { html: await pay.embed(session.id, { endpoint: '/pay' }) };
});
