import { MODES } from '../config/unit-mode.js';
import type { PageMessage } from './messages.js';

type Fields = Record<string, unknown>;

const isShare = (value: unknown): boolean => typeof value === 'number' && Math.abs(value) <= 1;
const isStamped = ({ stampMs }: Fields): boolean => Number.isFinite(stampMs);
const bare = (): boolean => true;

const CHECKS: Record<PageMessage['type'], (fields: Fields) => boolean> = {
  arm: bare,
  start: bare,
  disarm: bare,
  estop: bare,
  clear: bare,
  release: bare,
  away: bare,
  alive: isStamped,
  drive: (fields) =>
    isStamped(fields) &&
    (fields.kind === 'duty' || fields.kind === 'speed') &&
    Array.isArray(fields.shares) &&
    fields.shares.every(isShare),
  mode: ({ mode }) => MODES.some((name) => name === mode),
  inject: ({ fault, on }) => typeof fault === 'string' && typeof on === 'boolean',
};

/** Undefined for anything that the page would not have sent. */
export function parsePageMessage(text: string): PageMessage | undefined {
  try {
    const fields = JSON.parse(text) as Fields;
    const check = Object.entries(CHECKS).find(([type]) => type === fields.type)?.[1];
    return check?.(fields) ? (fields as PageMessage) : undefined;
  } catch {
    return undefined;
  }
}
