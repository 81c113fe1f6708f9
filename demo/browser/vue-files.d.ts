// For `tsc`. `vue-tsc` reads the files themselves.
declare module '*.vue' {
  const component: import('vue').Component;
  export default component;
}
