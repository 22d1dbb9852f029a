// Runs after the compiler, to complete dist.
import { shipEspruino } from './espruino.js';

shipEspruino();
