/** Listeners to one kind of event. */
export class Signal<Values extends unknown[]> {
  private listeners: ((...values: Values) => void)[] = [];

  /** Returns a function that removes the listener. */
  readonly listen = (listener: (...values: Values) => void): (() => void) => {
    this.listeners = [...this.listeners, listener];
    return () => void (this.listeners = this.listeners.filter((each) => each !== listener));
  };

  emit(...values: Values): void {
    for (const listener of this.listeners) listener(...values);
  }
}
