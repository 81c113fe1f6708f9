import type { SimulatorFactory } from '../core/types.js';
import { coreRoutes } from './core-routes.js';
import { SERVER_KEY, type Extra } from './model.js';
import { notifications } from './wire.js';

export interface MidtransSandbox {
  serverKey: string;
  environment: 'sandbox';
  baseUrl: string;
}

export const midtransSimulator: SimulatorFactory<MidtransSandbox, Extra> = (context) => ({
  options: { serverKey: SERVER_KEY, environment: 'sandbox', baseUrl: context.baseUrl },
  routes: coreRoutes(context),
  webhooks: (payment, change) => notifications(context, payment, change),
});
