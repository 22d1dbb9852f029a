// npx rollup -c --environment CONFIG:robot.json,OUT:robot.bootcde
import process from 'node:process';
import { rollupConfig } from './dist/src/build/rollup-config.js';

export default rollupConfig(process.env.CONFIG ?? 'examples/square/robot.json', process.env.OUT ?? 'robot.bootcde');
