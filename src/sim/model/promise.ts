type Handler = ((value: unknown) => unknown) | undefined;
type Settle = (value?: unknown) => void;

/** Espruino's `Promise`: `then`, `catch`, `all`, `resolve` and `reject`, on the interpreter's own job queue. */
export function createPromiseClass(queue: (job: () => void) => void, list: () => unknown[]): unknown {
  return class BoardPromise {
    #outcome?: { fulfilled: boolean; value: unknown };
    #waiting: (() => void)[] = [];
    #handled = false;

    constructor(executor: (resolve: Settle, reject: Settle) => void) {
      let decided = false;
      const decide = (fulfilled: boolean): Settle => {
        return (value) => {
          if (!decided) this.#settle(fulfilled, value);
          decided = true;
        };
      };
      try {
        executor(decide(true), decide(false));
      } catch (error) {
        decide(false)(error);
      }
    }

    static resolve(value: unknown): BoardPromise {
      return value instanceof BoardPromise ? value : new BoardPromise((resolve) => resolve(value));
    }

    static reject(reason: unknown): BoardPromise {
      return new BoardPromise((_, reject) => reject(reason));
    }

    static all(items: unknown[]): BoardPromise {
      return new BoardPromise((resolve, reject) => {
        const values = list();
        let left = items.length;
        if (left === 0) resolve(values);
        items.forEach((item, index) => {
          BoardPromise.resolve(item).then((value) => {
            values[index] = value;
            if (--left === 0) resolve(values);
          }, reject);
        });
      });
    }

    then(onFulfilled: Handler, onRejected?: Handler): BoardPromise {
      this.#handled = true;
      return new BoardPromise((resolve, reject) => {
        const react = (): void => {
          const { fulfilled, value } = this.#outcome ?? {};
          const handler = fulfilled ? onFulfilled : onRejected;
          try {
            if (typeof handler === 'function') resolve(handler(value));
            else (fulfilled ? resolve : reject)(value);
          } catch (error) {
            reject(error);
          }
        };
        if (this.#outcome) queue(react);
        else this.#waiting.push(react);
      });
    }

    catch(onRejected: Handler): BoardPromise {
      return this.then(undefined, onRejected);
    }

    #settle(fulfilled: boolean, value: unknown): void {
      if (fulfilled && value instanceof BoardPromise) {
        value.then(
          (inner) => this.#settle(true, inner),
          (reason) => this.#settle(false, reason),
        );
        return;
      }
      this.#outcome = { fulfilled, value };
      this.#waiting.splice(0).forEach((react) => queue(react));
      if (fulfilled) return;
      queue(() => {
        if (!this.#handled) throw new Error(`Unhandled promise rejection: ${String(value)}`);
      });
    }
  };
}
