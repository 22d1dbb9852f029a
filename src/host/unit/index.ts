// A RoboClaw from a computer. The commands that `send` takes are in roboclaw-bridge/protocol.
export { openUnit, type ConnectedUnit, type ConnectOptions } from './connect.js';
export { scanPort, type ScanOptions, type ScanReport } from './scan.js';
export { readSettings, type Settings } from './settings.js';
export { setUpUnits, type SetupOptions, type SetupReport, type UnitPlan } from './setup.js';
