import type { Controller } from './controller.js';
import type { Generation } from './generation.js';
import { MOTION_COMMANDS } from './motion-commands.js';
import type { Request } from './packets.js';
import { NEW_READINGS, READINGS } from './reading-commands.js';
import { settingCommands } from './setting-commands.js';
import { factorySettings, type Settings } from './settings.js';

const KEY = 0xe22eab7a;
const RELEASE_BY_COMMAND = 0xaa;

/** Carries out requests, and keeps what the unit has in non-volatile memory. */
export class CommandSet {
  private readonly userWords = new Uint16Array(256).fill(0xffff);
  private readonly settingSlots: ReturnType<typeof settingCommands>;

  constructor(
    private readonly generation: Generation,
    private readonly versionText: string,
    public saved: Settings,
  ) {
    this.settingSlots = settingCommands(generation);
  }

  /** Returns the fields of the reply (none for a write), or undefined if the unit refuses in silence. */
  execute(controller: Controller, { command, fields, frame }: Request): number[] | string | undefined {
    const motion = MOTION_COMMANDS.get(command);
    if (motion) {
      if (controller.setup.input === 'packet') motion(controller, fields);
      return [];
    }
    const slots = this.settingSlots.get(command);
    if (slots && frame.reply) return slots.map((slot) => slot.get(controller.settings));
    if (slots) {
      slots.forEach((slot, index) => slot.set(controller.settings, fields[index]));
      controller.applySettings();
      return [];
    }
    const reading = READINGS[command] ?? NEW_READINGS[command];
    return reading ? reading(controller) : this.executeOther(controller, command, fields);
  }

  private executeOther(controller: Controller, command: number, fields: number[]): number[] | string | undefined {
    switch (command) {
      case 20:
        for (const { counter } of controller.channels) counter.set(0);
        return [];
      case 21:
        return this.versionText;
      case 22:
      case 23:
        controller.channels[command - 22].counter.set(fields[0]);
        return [];
      case 80:
        if (this.generation.isNew(80)) {
          if (fields[0] !== KEY) return undefined;
          this.saved = factorySettings(this.generation);
        }
        return this.load(controller, factorySettings(this.generation));
      case 94:
        if (fields[0] !== KEY) return undefined;
        this.saved = structuredClone(controller.settings);
        return [];
      case 95:
        return this.load(controller, structuredClone(this.saved));
      case 200:
        if (controller.settings.estopRule === RELEASE_BY_COMMAND) controller.estopLatched = false;
        return [];
      case 252:
        return [this.userWords[fields[0]]];
      case 253:
        this.userWords[fields[0]] = fields[1];
        return [];
      default:
        throw new Error(`Command ${command} has a frame but no effect.`);
    }
  }

  private load(controller: Controller, settings: Settings): number[] {
    controller.settings = settings;
    controller.applySettings();
    return [];
  }
}
