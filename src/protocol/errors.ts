/** A failed command. `code` is `unsupported`, `bad-argument`, `bad-reply` or a link error such as `no-reply`. */
export interface ProtocolError extends Error {
  code: string;
}

// Espruino cannot extend Error, so the code is added to a plain one.
export function protocolError(code: string, detail: string): ProtocolError {
  const error = new Error(code + ': ' + detail) as ProtocolError;
  error.code = code;
  return error;
}
