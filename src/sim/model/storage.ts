const HEADER_BYTES = 32;
const MAX_NAME_LENGTH = 28;
const ERASED = 0xff;

/** Espruino's flash file system. A file is made at full length, erased, and then filled in pieces. */
export class Storage {
  private readonly files = new Map<string, Buffer>();

  constructor(
    readonly totalBytes: number,
    files: Record<string, Uint8Array>,
  ) {
    for (const [name, bytes] of Object.entries(files)) this.files.set(name, Buffer.from(bytes));
  }

  get names(): string[] {
    return [...this.files.keys()];
  }

  get freeBytes(): number {
    return [...this.files.values()].reduce((free, file) => free - file.length - HEADER_BYTES, this.totalBytes);
  }

  read(name: string): Buffer | undefined {
    return this.files.get(name);
  }

  erase(name: string): void {
    this.files.delete(name);
  }

  write(name: string, data: Buffer, offset = 0, size = 0): void {
    if (name.length > MAX_NAME_LENGTH) throw new Error('Filename too long');
    const length = size || data.length;
    if (length === 0) throw new Error("Can't create zero length file");
    const old = this.files.get(name);
    const blank = old?.subarray(offset, offset + data.length).every((byte) => byte === ERASED);
    if (offset === 0 && !(blank && old?.length === length)) {
      this.erase(name);
      if (length + HEADER_BYTES <= this.freeBytes) this.files.set(name, Buffer.alloc(length, ERASED));
    } else if (old && !blank) {
      throw new Error('File already written with different data');
    }
    const file = this.files.get(name);
    if (!file) throw new Error('Unable to find or create file');
    if (offset + data.length > file.length) throw new Error('Too much data for file size');
    data.copy(file, offset);
  }
}
