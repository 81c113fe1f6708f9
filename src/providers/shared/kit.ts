// `pay-elements/adapter`: what a shop's own adapter may use of ours.

export {
  createApi,
  type Api,
  type ApiReply,
  type ApiRequest,
  type Explanation,
  type Shape,
} from './http.js';
