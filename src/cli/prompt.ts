import { createInterface } from 'node:readline';
import { BridgeError } from '../errors.js';

/**
 * Asks on stderr, so that stdout stays clean for `--json`. Only `y` or `yes` agrees; Ctrl-C declines. Throws when
 * input has ended, since a script that forgot `--yes` should be told so.
 */
export function confirm(question: string): Promise<boolean> {
  const unanswered = new BridgeError(
    'not-confirmed',
    `Nobody answered: ${question}`,
    'Run this in a terminal, or pass --yes.',
  );
  if (process.stdin.readableEnded) return Promise.reject(unanswered);
  const lines = createInterface({ input: process.stdin, output: process.stderr });
  return new Promise<boolean>((resolve, reject) => {
    lines.once('close', () => reject(unanswered));
    lines.once('SIGINT', () => resolve(false));
    lines.question(`${question} [y/N] `, (answer) => resolve(/^y(es)?$/i.test(answer.trim())));
  }).finally(() => {
    if (!process.stdin.isTTY) process.stderr.write('\n');
    lines.close();
  });
}
