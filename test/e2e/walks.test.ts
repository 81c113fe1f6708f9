import { walkWith } from './support/walk.js';

walkWith([1, 2, 3]);
