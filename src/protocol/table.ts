import type { WireType } from './bytes.js';
import { typesOf, type AnyCommand, type Layout } from './command.js';
import * as commands from './commands/index.js';

/** One layout of one command, without names or units. */
export interface WireLayout {
  command: AnyCommand;
  layout: Layout;
  request: WireType[];
  /** Absent for a write, empty for text. */
  reply?: WireType[];
}

/** Every layout that has this number, of whichever command. Using it brings the whole table into a bundle. */
export function wireLayouts(code: number): WireLayout[] {
  const found: WireLayout[] = [];
  (Object.values(commands) as AnyCommand[]).forEach((command) => {
    if (command.code !== code) return;
    command.layouts.forEach((layout) => {
      const types = typesOf(layout.fields);
      found.push(
        command.query
          ? { command, layout, request: typesOf(command.query), reply: types }
          : { command, layout, request: types },
      );
    });
  });
  return found;
}
