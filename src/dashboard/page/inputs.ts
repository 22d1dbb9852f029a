// What the operator is holding. After `forget`, an input counts again only once it has been let go and pressed anew.
import { shape, type Stick } from './mix.js';

export interface Input<Held> {
  /** Undefined while it is not held. */
  read(): Held | undefined;
  forget(): void;
}

/** By position, so that they keep their shape on any layout. */
const KEYS = {
  forward: ['KeyW', 'ArrowUp'],
  back: ['KeyS', 'ArrowDown'],
  left: ['KeyA', 'ArrowLeft'],
  right: ['KeyD', 'ArrowRight'],
};

export function keyboard(isLive: () => boolean, onChange: () => void): Input<Stick> {
  const held = new Set<string>();
  const down = (codes: string[]): number => Number(codes.some((code) => held.has(code)));
  addEventListener('keydown', (event) => {
    // With a shortcut under way, the browser may never report that a key came up.
    if (event.ctrlKey || event.metaKey || event.altKey) held.clear();
    else if (isLive() && Object.values(KEYS).flat().includes(event.code)) {
      // An arrow must not also scroll the page or turn the power up.
      event.preventDefault();
      if (event.repeat) return;
      held.add(event.code);
    } else return;
    onChange();
  });
  addEventListener('keyup', ({ code }) => held.delete(code) && onChange());
  return {
    read: () =>
      held.size ? shape(down(KEYS.forward) - down(KEYS.back), down(KEYS.right) - down(KEYS.left), 0) : undefined,
    forget: () => held.clear(),
  };
}

/** One finger, pen or mouse button on an element, followed even when it strays outside. */
function pointer(element: HTMLElement, onChange: () => void): Input<PointerEvent> {
  let latest: PointerEvent | undefined;
  const set = (event?: PointerEvent): void => {
    latest = event;
    onChange();
  };
  const isOurs = (event: PointerEvent): boolean => event.pointerId === latest?.pointerId;
  element.addEventListener('pointerdown', (event) => {
    if (latest || event.button !== 0) return;
    element.setPointerCapture(event.pointerId);
    set(event);
  });
  element.addEventListener('pointermove', (event) => {
    if (!isOurs(event)) return;
    if (event.buttons & 1) latest = event;
    else set();
  });
  for (const name of ['pointerup', 'pointercancel', 'lostpointercapture'] as const) {
    addEventListener(name, (event) => isOurs(event) && set(), true);
  }
  element.addEventListener('contextmenu', (event) => event.preventDefault());
  return { read: () => latest, forget: () => (latest = undefined) };
}

/** Held by a pointer, or by Enter while it has the focus. */
export function holdButton(button: HTMLElement, onChange: () => void): Input<true> {
  const finger = pointer(button, onChange);
  let keyDown = false;
  const setKey = (down: boolean): void => {
    if (down === keyDown) return;
    keyDown = down;
    onChange();
  };
  button.addEventListener('keydown', ({ key, repeat }) => repeat || setKey(key === 'Enter'));
  button.addEventListener('keyup', () => setKey(false));
  button.addEventListener('blur', () => setKey(false));
  return {
    read: () => (keyDown || finger.read() ? true : undefined),
    forget() {
      keyDown = false;
      finger.forget();
    },
  };
}

/** The share of the pad's radius at which the stick is at its end. */
export const PAD_TRAVEL = 0.72;
const PAD_DEADBAND = 0.1;

export function joystick(pad: HTMLElement, onChange: () => void): Input<Stick> {
  const finger = pointer(pad, onChange);
  let box = pad.getBoundingClientRect();
  // Measured once for each touch, so that a notice that moves the pad does not steer.
  pad.addEventListener('pointerdown', () => (box = pad.getBoundingClientRect()), true);
  return {
    read() {
      const event = finger.read();
      if (!event) return undefined;
      const travel = (PAD_TRAVEL * box.width) / 2;
      const [x, y] = [event.clientX - box.left - box.width / 2, event.clientY - box.top - box.height / 2];
      return shape(-y / travel, x / travel, PAD_DEADBAND);
    },
    forget: finger.forget,
  };
}

/** In the standard mapping: the shoulder buttons, and the right one of the four face buttons. */
const ENABLE_BUTTONS = [4, 5];
const ESTOP_BUTTON = 1;
const STICK_DEADBAND = 0.15;

export interface GamepadInput extends Input<Stick> {
  /** Browsers give no events for buttons. Returns words for the operator. */
  poll(): string;
}

export function gamepad(onEstop: () => void): GamepadInput {
  let stick: Stick | undefined;
  let mustLetGo = true;
  let wasStopping = false;
  return {
    poll() {
      const pads = (navigator.getGamepads?.() ?? []).filter((pad): pad is Gamepad => Boolean(pad?.connected));
      // On any other mapping, an axis that rests at its end could be taken for the stick.
      const known = pads.filter(({ mapping }) => mapping === 'standard');
      const stopping = known.some(({ buttons }) => buttons[ESTOP_BUTTON]?.pressed);
      if (stopping && !wasStopping) onEstop();
      wasStopping = stopping;
      const held = known.find(({ buttons }) => ENABLE_BUTTONS.some((index) => buttons[index]?.pressed));
      if (!held) mustLetGo = !known.length;
      stick = held && !mustLetGo ? shape(-held.axes[1], held.axes[0], STICK_DEADBAND) : undefined;
      if (known.length) return 'Gamepad: hold a shoulder button and use the left stick. B or ○ is the e-stop.';
      return pads.length ? 'This gamepad has no standard mapping, so it is ignored.' : '';
    },
    read: () => stick,
    forget() {
      stick = undefined;
      mustLetGo = true;
    },
  };
}
