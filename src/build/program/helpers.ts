// Runs on the board, in the place of tslib, for the code that TypeScript emits as ES5. It is not lowered itself.

type Table = Record<string, unknown>;
type Class = Table & { prototype: object };

export const __assign: typeof Object.assign = Object.assign;

export function __rest(source: Table, taken: string[]): Table {
  const rest: Table = {};
  for (const key of Object.keys(source)) if (taken.indexOf(key) < 0) rest[key] = source[key];
  return rest;
}

export function __spreadArray(head: unknown[], tail: ArrayLike<unknown>): unknown[] {
  const all = head.slice();
  for (let i = 0; i < tail.length; i++) all.push(tail[i]);
  return all;
}

export function __makeTemplateObject(cooked: string[] & { raw?: string[] }, raw: string[]): string[] {
  cooked.raw = raw;
  return cooked;
}

export function __setFunctionName<T>(named: T): T {
  return named;
}

/** A function has no prototype chain on Espruino, so a static field follows the base's until it is assigned. */
function inheritStatic(derived: Class, base: Class, key: string): void {
  let holder: Table = base;
  Object.defineProperty(derived, key, {
    enumerable: true,
    get: () => holder[key],
    set: (value: unknown) => {
      holder = {};
      holder[key] = value;
    },
  });
}

export function __extends(derived: Class, base: Class): void {
  for (const key of Object.keys(base)) {
    if (key === 'prototype') continue;
    if (typeof base[key] === 'function') derived[key] = base[key];
    else inheritStatic(derived, base, key);
  }
  derived.prototype = Object.create(base.prototype) as object;
  (derived.prototype as Table).constructor = derived as never;
}

/** For `new Made(...args)`. TypeScript would bind the arguments, and Espruino cannot construct a bound function. */
export function construct(made: (...args: unknown[]) => unknown, args: unknown[]): unknown {
  const fresh: unknown = Object.create(made.prototype as object);
  const returned = made.apply(fresh, args);
  return returned instanceof Object ? returned : fresh;
}

/** The built-in error classes return a new object instead of filling in `this`. */
export function errorBase(builtIn: ErrorConstructor, name: string): unknown {
  const base = function (this: Error, message?: string): void {
    this.message = message === undefined ? '' : message;
  };
  base.prototype = Object.create(builtIn.prototype) as Error;
  base.prototype.name = name;
  base.prototype.toString = describeError;
  return base;
}

/** Espruino's own constructors read through the bundle for each frame of their stack trace: 10 ms a frame. */
export function newError(builtIn: ErrorConstructor, type: string, message?: unknown): Error {
  const error = Object.create(builtIn.prototype) as Error & { type: string };
  error.message = message === undefined ? '' : '' + message;
  error.name = error.type = type;
  return error;
}

function describeError(this: Error): string {
  return this.message ? this.name + ': ' + this.message : this.name;
}

// An async function becomes a `switch` on `label`, which returns one of these steps with a value.
const RESUME = 0;
const RESUME_THROWING = 1;
const RETURN = 2;
const JUMP = 3;
const AWAIT = 4;
/** Runs another task to its end: the body of a loop whose variables a closure holds. */
const DELEGATE = 5;
const THROW = 6;
const END_FINALLY = 7;

type Step = [kind: number, value?: unknown];

/** One call of an async function. It holds no closure over itself, so counting references frees it. */
interface Task {
  label: number;
  /** The labels of each `try` that is open. A part that it lacks is undefined. */
  trys: [start: number, catchAt: number, finallyAt: number, end: number][];
  /** What each running `finally` has put off. */
  postponed: Step[];
  sent(): unknown;
  value?: unknown;
  throwing?: boolean;
  self: unknown;
  body?(task: Task): Step;
  resolve?(value: unknown): void;
  reject?(error: unknown): void;
}

function sent(this: Task): unknown {
  if (this.throwing) throw this.value;
  return this.value;
}

export function __generator(self: unknown, body: Task['body']): Task {
  return { label: 0, trys: [], postponed: [], sent, self, body };
}

/** Finds the label at which a jump, `return` or exception carries on. False if it ends the function. */
function unwind(task: Task, step: Step): boolean {
  const kind = step[0];
  const target = step[1] as number;
  while (task.trys.length) {
    const open = task.trys[task.trys.length - 1];
    if (kind === JUMP && target > open[0] && target < open[3]) break;
    if (kind === THROW && open[1] && task.label < open[1]) {
      task.label = open[1];
      task.value = step[1];
      task.throwing = false;
      return true;
    }
    if (open[2] && task.label < open[2]) {
      task.label = open[2];
      task.postponed.push(step);
      return true;
    }
    if (open[2]) task.postponed.pop();
    task.trys.pop();
  }
  if (kind === JUMP) task.label = target;
  return kind === JUMP;
}

function resume(task: Task, how: number, value?: unknown): void {
  task.throwing = how === RESUME_THROWING;
  task.value = value;
  let step: Step;
  do {
    try {
      step = task.body!.call(task.self, task);
    } catch (error) {
      step = [THROW, error];
    }
    if (step[0] === DELEGATE) step = [AWAIT, launch(step[1] as Task)];
    if (step[0] === END_FINALLY) {
      task.trys.pop();
      step = task.postponed.pop()!;
    }
  } while (step[0] !== AWAIT && unwind(task, step));

  value = step[1];
  // A promise kept in one of its variables points back at the task.
  if (step[0] !== AWAIT) task.body = task.self = undefined;
  if (step[0] === RETURN) task.resolve!(value);
  else if (step[0] === THROW) task.reject!(value);
  else {
    task.label++;
    const awaited = value instanceof Promise ? value : Promise.resolve(value);
    awaited.then(resume.bind(null, task, RESUME), resume.bind(null, task, RESUME_THROWING));
  }
}

function keepSettlers(task: Task, resolve: Task['resolve'], reject: Task['reject']): void {
  task.resolve = resolve;
  task.reject = reject;
}

function launch(task: Task): Promise<unknown> {
  const promise = new Promise(keepSettlers.bind(null, task));
  resume(task, RESUME);
  return promise;
}

export function __awaiter(self: unknown, args: unknown[] | undefined, _: unknown, begin: () => Task): Promise<unknown> {
  let task: Task;
  try {
    task = begin.apply(self, (args || []) as []);
  } catch (error) {
    return Promise.reject(error);
  }
  return launch(task);
}
