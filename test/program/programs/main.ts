// A build takes longer than most tests, so one program holds every scenario, and a file in Storage picks one.
import { api } from './api.js';
import { failures } from './failures.js';

const scenarios: Record<string, () => unknown> = { ...api, ...failures };

// eslint-disable-next-line @typescript-eslint/no-require-imports
await scenarios[require('Storage').read('scenario')]();
