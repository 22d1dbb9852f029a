import { robot, type RobotError } from 'roboclaw-bridge/robot';

/** Logs the result, or the error's code. */
export async function attempt(work: () => unknown): Promise<void> {
  try {
    robot.log('gave', await work());
  } catch (error) {
    robot.log('threw', (error as RobotError).code);
  }
}
