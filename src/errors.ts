/** A failure the user can act on. The command line prints cause and remedy, without a stack trace. */
export class BridgeError extends Error {
  constructor(
    /** A stable name for programs to test, such as `port-busy`. */
    readonly code: string,
    cause: string,
    readonly remedy: string,
  ) {
    super(cause);
    this.name = new.target.name;
  }
}
